using AllocGen;

[assembly: CLSCompliant(true)]

using var frames = new Consumer.FramePool();
using var packets = new Consumer.Packets();
using var scratch = new Consumer.Scratch();

using (var frame = await frames.AcquireAsync())
using (var packet = packets.Acquire(300))
{
    frame.WritableSpan.Fill(7);
    frame.WritableHeader.MediaStart = 42;
    using var copy = frame.AddRef().MakeWritable();
    long stored = scratch.Get(scratch.New(9L));
    Console.WriteLine($"frame {copy.Length} {copy.Span[^1]} {copy.Header.MediaStart}, packet {packet.Length}, arena {stored}");
}

// This is a Release build, where a second release must throw too.
BufferRef[] kept = [frames.Acquire()];
kept[0].Release();
try
{
    Array.ForEach(kept, buffer => buffer.Release());
}
catch (BufferException misuse)
{
    Console.WriteLine($"second release {misuse.Error}");
}

Console.WriteLine($"outstanding {frames.OutstandingCount + packets.OutstandingCount}");
Console.WriteLine($"checked {CheckedMode.IsEnabled}");
Console.WriteLine($".NET {Environment.Version.Major}, {(System.Runtime.CompilerServices.RuntimeFeature.IsDynamicCodeSupported ? "JIT" : "AOT")}");
