using System.Diagnostics;
using System.Security.Cryptography;
using AllocGen;

namespace SharedFrames;

/// <summary>Draws frames in shared memory and tells a second process where they are.</summary>
public static class Producer
{
    /// <summary>Sent in place of an offset when the frame's bytes follow.</summary>
    public const long NotShared = -1;

    // One more than the pool holds, to show the fallback at work.
    private const int FramesInFlight = FramePool.Frames + 1;

    public static void Run(int frames)
    {
        var name = $"shared-frames-{Environment.ProcessId}";
        using var segment = new SharedMemoryAllocator(name, capacity: 2 << 20);
        using var pool = new FramePool(segment);
        var source = pool.WithFallback(Allocator.SystemMemory);

        using var reader = StartReader(name);
        using var toReader = new BinaryWriter(reader.StandardInput.BaseStream);
        var unanswered = new Queue<BufferRef>();
        var inPlace = 0;
        try
        {
            for (var number = 0; number < frames; number++)
            {
                if (unanswered.Count == FramesInFlight)
                    AwaitAnswer(reader, unanswered.Dequeue());

                if (!source.TryAcquire(FramePool.FrameSize, out var acquired))
                    throw new IOException("There is no memory for another frame.");

                using var frame = acquired;
                new Random(number).NextBytes(frame.WritableSpan);
                inPlace += Send(toReader, segment, frame) ? 1 : 0;

                // The reader holds no reference that this process can see, so one is kept for it until it answers.
                unanswered.Enqueue(frame.Move());
            }

            while (unanswered.TryDequeue(out var frame))
                AwaitAnswer(reader, frame);
        }
        finally
        {
            while (unanswered.TryDequeue(out var frame))
                frame.Release();
        }

        toReader.Close();
        reader.WaitForExit();
        Console.WriteLine($"frames checked by the reader: {frames}");
        Console.WriteLine($"read in place: {inPlace}");
        Console.WriteLine($"copied from the fallback: {frames - inPlace}");
        Console.WriteLine($"samples outstanding: {pool.OutstandingCount}");
    }

    /// <returns>Whether the frame is in the segment, so that only its place was sent.</returns>
    private static bool Send(BinaryWriter toReader, SharedMemoryAllocator segment, BufferRef frame)
    {
        var shared = segment.TryLocate(frame, out var range);
        toReader.Write(shared ? range.Offset : NotShared);
        toReader.Write(frame.Length);
        if (!shared)
            toReader.Write(frame.Span);

        toReader.Flush();
        return shared;
    }

    private static void AwaitAnswer(Process reader, [Consumes] BufferRef frame)
    {
        using (frame)
        {
            var answer = reader.StandardOutput.ReadLine() ?? throw new IOException("The reader has gone.");
            if (answer != Convert.ToHexString(SHA256.HashData(frame.Span)))
                throw new InvalidDataException("The reader saw other bytes than were sent.");
        }
    }

    private static Process StartReader(string segment)
    {
        var start = new ProcessStartInfo(Environment.ProcessPath!, ["--read", segment])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        if (Path.GetFileNameWithoutExtension(start.FileName) == "dotnet")
            start.ArgumentList.Insert(0, Environment.GetCommandLineArgs()[0]);

        return Process.Start(start)!;
    }
}
