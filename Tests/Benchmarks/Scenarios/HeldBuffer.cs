using DotNetty.Buffers;

namespace AllocGen.Benchmarks;

/// <summary>Operations on a buffer that stays acquired.</summary>
public class HeldBuffer
{
    private readonly IByteBuffer _netty = new DotNettyPeer().Use().Value;
    private readonly BufferRef _neverShared = new Pool().Acquire();
    private readonly BufferRef _onceShared = new Pool().Acquire();
    private readonly BufferRef _shared = new Pool().Acquire();
    private readonly BufferRef _share;

    public HeldBuffer()
    {
        _onceShared.AddRef().Release();
        _share = _shared.AddRef();
    }

    [GlobalCleanup]
    public void ReleaseBuffers()
    {
        _neverShared.Release();
        _onceShared.Release();
        _shared.Release();
        _share.Release();
    }

    [Benchmark]
    public void AllocGenShare() => _onceShared.Share(16, 64).Release();

    [Benchmark]
    public void DotNettySlice() => _netty.RetainedSlice(16, 64).Release();

    [Benchmark]
    public void WriteOnceShared() => Workload.Write(_onceShared.WritableSpan);

    [Benchmark]
    public void WriteNeverShared() => Workload.Write(_neverShared.WritableSpan);

    [Benchmark]
    public void MapShared() => _share.MapRead().Unmap();

    [Benchmark]
    public void MapUnshared() => _neverShared.MapRead().Unmap();
}
