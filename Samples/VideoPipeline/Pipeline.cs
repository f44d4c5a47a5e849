using System.Security.Cryptography;
using System.Threading.Channels;
using AllocGen;

namespace VideoPipeline;

/// <summary>Reads frames and fans each out, without copying, to a branch that hashes it and a branch that draws on it.</summary>
public static class Pipeline
{
    private const int QueueLength = 3;

    /// <summary>Those queued, the one being read, the one being worked on, and its copy.</summary>
    public const int FramesInFlight = QueueLength + 3;

    public static async Task<(long Frames, long Copies, string Sha256)> RunAsync(FramePool pool, IVideoSource source, Stream output)
    {
        var toHash = Channel.CreateBounded<FramePool.Sample>(QueueLength);
        var toDraw = Channel.CreateBounded<FramePool.Sample>(QueueLength);
        var reading = Task.Run(() => ReadAsync(pool, source, toHash, toDraw));
        var hashing = Task.Run(() => HashAsync(toHash));
        var drawing = Task.Run(() => DrawAsync(toDraw, source.Format, output));
        await Task.WhenAll(reading, hashing, drawing);
        return (await reading, await drawing, await hashing);
    }

    private static async Task<long> ReadAsync(
        FramePool pool, IVideoSource source, ChannelWriter<FramePool.Sample> toHash, ChannelWriter<FramePool.Sample> toDraw)
    {
        long count = 0;
        try
        {
            for (; source.MoveNext(); count++)
            {
                using var frame = await pool.AcquireAsync();
                source.ReadFrame(frame.WritableSpan);
                frame.WritableHeader = new MediaHeader
                {
                    StartTime = source.Format.FrameTime * count,
                    EndTime = source.Format.FrameTime * (count + 1),
                    MediaStart = count,
                    MediaEnd = count + 1,
                    IsSyncPoint = true,
                };

                // Each branch gets a reference of its own. SendAsync releases it if the channel does not take it.
                await toHash.SendAsync(frame.AddRef());
                await toDraw.SendAsync(frame.Move());
            }
        }
        catch (ChannelClosedException)
        {
            // A branch has failed, and its own exception says why.
        }
        finally
        {
            toHash.TryComplete();
            toDraw.TryComplete();
        }

        return count;
    }

    private static async Task<string> HashAsync(Channel<FramePool.Sample> frames)
    {
        try
        {
            using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
            await foreach (var frame in frames.Reader.ReadAllAsync())
            {
                using (frame)
                    hash.AppendData(frame.Span);
            }

            return Convert.ToHexStringLower(hash.GetHashAndReset());
        }
        finally
        {
            Close(frames);
        }
    }

    private static async Task<long> DrawAsync(Channel<FramePool.Sample> frames, VideoFormat format, Stream output)
    {
        try
        {
            long copies = 0;
            output.Write(format.HeaderLine.Span);
            await foreach (var received in frames.Reader.ReadAllAsync())
            {
                using (received)
                {
                    // MakeWritable copies only while the other branch still holds the frame.
                    // That branch may let go just after the test, so the count can be a little high.
                    if (!received.IsWritable) copies++;
                    using var frame = received.MakeWritable();

                    MovingBar.Draw(frame.WritableSpan, format, frame.Header.MediaStart ?? 0);
                    output.Write("FRAME\n"u8);
                    output.Write(frame.Span);
                }
            }

            output.Flush();
            return copies;
        }
        finally
        {
            Close(frames);
        }
    }

    // A branch that stops early must neither keep the reader waiting nor strand the frames queued for it.
    private static void Close(Channel<FramePool.Sample> frames)
    {
        frames.Writer.TryComplete();
        frames.Reader.ReleaseAll();
    }
}
