using System.Buffers;
using CommunityToolkit.HighPerformance.Buffers;
using Microsoft.IO;
using Nerdbank.Streams;

namespace AllocGen.Benchmarks;

/// <summary>A new writer for each message of 64 KiB, which is copied into it in pieces of 512 bytes.</summary>
public class Writers
{
    private const int Pieces = 128;

    private readonly byte[] _piece = new byte[512];
    private readonly Manager _manager = new();
    private readonly RecyclableMemoryStreamManager _streams = new();

    [Benchmark]
    public void AllocGen()
    {
        using var writer = new BufferWriter(_manager);
        Fill(writer);
    }

    [Benchmark]
    public void AllocGenDetach()
    {
        using var writer = new BufferWriter(_manager);
        Fill(writer);
        writer.Detach().Dispose();
    }

    [Benchmark]
    public void Toolkit()
    {
        using var writer = new ArrayPoolBufferWriter<byte>();
        Fill(writer);
    }

    [Benchmark]
    public void Nerdbank()
    {
        using var writer = new Sequence<byte>(ArrayPool<byte>.Shared);
        Fill(writer);
    }

    [Benchmark]
    public void RecyclableMemoryStream()
    {
        using RecyclableMemoryStream writer = _streams.GetStream();
        Fill(writer);
    }

    private void Fill(IBufferWriter<byte> writer)
    {
        for (int i = 0; i < Pieces; i++)
        {
            _piece.CopyTo(writer.GetSpan(_piece.Length));
            writer.Advance(_piece.Length);
        }
    }
}
