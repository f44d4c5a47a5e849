using System.Diagnostics;
using AllocGen;
using VideoPipeline;

if (args.Length > 2 || args.Any(arg => arg is "" or "-h" or "--help"))
{
    Console.Error.WriteLine("Usage: VideoPipeline [IN.y4m [OUT.y4m]]");
    Console.Error.WriteLine("Give - for standard input or output. With no IN it makes a test pattern.");
    return 2;
}

try
{
    using var input = args.Length > 0 ? VideoFiles.OpenInput(args[0]) : null;
    IVideoSource source = input is null ? new TestPattern(frames: 600) : new Y4mReader(input);
    using var pool = new FramePool(new PoolProperties(Pipeline.FramesInFlight, source.Format.FrameSize));
    using var output = args.Length > 1 ? VideoFiles.CreateOutput(args[1], args[0], input!) : Stream.Null;

    var garbage = GC.GetTotalAllocatedBytes(precise: true);
    var clock = Stopwatch.StartNew();
    var (frames, copies, sha256) = await Pipeline.RunAsync(pool, source, output);
    var seconds = clock.Elapsed.TotalSeconds;
    garbage = GC.GetTotalAllocatedBytes(precise: true) - garbage;

    var report = args is [_, VideoFiles.Standard] ? Console.Error : Console.Out;
    report.WriteLine(FormattableString.Invariant($"""
        frames: {frames}
        frames per second: {frames / seconds:F0}
        copies made: {copies}
        GC bytes per frame: {garbage / Math.Max(frames, 1)}
        SHA-256: {sha256}
        """));
    return 0;
}
catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException
    or BufferException { Error: BufferError.Exhausted })
{
    Console.Error.WriteLine($"error: {error.Message}");
    return 1;
}
