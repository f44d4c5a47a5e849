using System.Diagnostics;
using AllocGen;
using VideoPipeline;

if (args.Length > 2 || args.Any(arg => arg is "" or "-h" or "--help"))
{
    Console.Error.WriteLine("Usage: VideoPipeline [IN.y4m [OUT.y4m]]");
    return 2;
}

try
{
    using var input = args.Length > 0 ? File.OpenRead(args[0]) : null;
    IVideoSource source = input is null ? new TestPattern(frames: 600) : new Y4mReader(input);
    using var pool = new FramePool(new PoolProperties(Pipeline.FramesInFlight, source.Format.FrameSize));

    // File.Create takes the file for itself before it empties it, so naming the input twice fails and loses nothing.
    using var output = args.Length > 1 ? File.Create(args[1]) : Stream.Null;

    var garbage = GC.GetTotalAllocatedBytes(precise: true);
    var clock = Stopwatch.StartNew();
    var (frames, copies, sha256) = await Pipeline.RunAsync(pool, source, output);
    var seconds = clock.Elapsed.TotalSeconds;
    garbage = GC.GetTotalAllocatedBytes(precise: true) - garbage;

    Console.WriteLine(FormattableString.Invariant($"""
        frames: {frames}
        frames per second: {frames / seconds:F0}
        copies made: {copies}
        GC bytes per frame: {garbage / Math.Max(frames, 1)}
        SHA-256: {sha256}
        """));
    return 0;
}
catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException or BufferException { Error: BufferError.Exhausted })
{
    Console.Error.WriteLine($"error: {error.Message}");
    return 1;
}
