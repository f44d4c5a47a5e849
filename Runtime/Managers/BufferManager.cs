using System.Diagnostics;

namespace AllocGen;

/// <summary>An elastic source of buffers of any size. Declare one with <see cref="BufferManagerAttribute"/> on a partial class.</summary>
/// <remarks>It never waits. Reusing a buffer takes no lock and allocates nothing.</remarks>
[DebuggerDisplay("{ToString(),nq}")]
public abstract partial class BufferManager : IBufferSource, IDisposable, ILeasable, IObserved
{
    private readonly ManagerHeap _heap;
    private readonly IdleTimer? _idleTimer;

    // Guards the leases and changes to _disposed.
    private readonly object _lock = new();
    private int _leases;
    private volatile bool _disposed;

    /// <summary>Initializes a manager, and allocates what its policy asks for up front.</summary>
    /// <param name="allocator">Where its memory comes from, in place of the attribute's allocator or the default one.</param>
    protected BufferManager(Allocator? allocator = null)
    {
        var declared = this as IDeclared<BufferManagerAttribute>;
        BufferManagerAttribute policy = declared?.Policy ?? new();
        string name = TypeNames.Of(GetType());
        var layout = new BufferLayout(policy.Alignment, policy.Prefix, policy.Padding, policy.Zero, declared?.CreateHeader());
        layout.Validate(name, nameof(policy));

        _heap = new ManagerHeap(name, policy, layout, Allocator.Resolve(allocator, policy.Allocator, name));
        _heap.Preallocate(policy.Count, policy.Size);
        _open = _heap.Classes;
        _overhead = layout.CapacityFor(0);
        Prefix = layout.Prefix;
        if (policy.IdleSeconds > 0) _idleTimer = new IdleTimer(_heap, policy.IdleSeconds);
        Telemetry.Observe(this);
    }

    /// <summary>The capacity of the free buffers kept for reuse. Like the other counts, it is exact when no other call is in flight.</summary>
    public long RetainedBytes => _heap.Read().RetainedBytes;

    /// <summary>The capacity of the buffers that have been acquired and have not returned.</summary>
    public long OutstandingBytes
    {
        get
        {
            Readings readings = _heap.Read();
            return readings.ReservedBytes - readings.RetainedBytes;
        }
    }

    /// <summary>The buffers that have been acquired and have not returned.</summary>
    public int OutstandingCount => (int)_heap.Read().Used.GetValueOrDefault();

    /// <summary>Lists where each outstanding buffer was acquired, oldest first. The list is empty without <see cref="BufferManagerAttribute.TrackLeaks"/>.</summary>
    public IReadOnlyList<OutstandingSample> GetOutstanding() => _heap.GetOutstanding();

    /// <summary>Frees every free buffer, preallocated ones too.</summary>
    public void Trim() => _heap.Trim();

    /// <summary>Lets another component share the manager, and keeps it open until that lease is disposed too.</summary>
    public BufferSourceLease Lease()
    {
        lock (_lock)
        {
            if (_disposed) throw Errors.Disposed(_heap.Name);
            _leases++;
            return new BufferSourceLease(this);
        }
    }

    /// <summary>Refuses further requests, and frees the memory once every lease is disposed too. It never waits, and buffers that are out stay valid.</summary>
    public void Dispose()
    {
        GC.SuppressFinalize(this);
        lock (_lock)
        {
            if (_disposed) return;
            _disposed = true;
            _open = [];
            if (_leases > 0) return;
        }

        ShutDown();
    }

    /// <summary>Describes the manager and its memory.</summary>
    public override string ToString() => $"{_heap.Name}: {(_disposed ? "Disposed, " : "")}{OutstandingCount} out, OutstandingBytes = {OutstandingBytes}, RetainedBytes = {RetainedBytes}";

    void ILeasable.EndLease()
    {
        lock (_lock)
        {
            if (--_leases > 0 || !_disposed) return;
        }

        ShutDown();
    }

    Readings IObserved.Read() => _heap.Read();

    private void ShutDown()
    {
        Telemetry.Forget(this);
        _idleTimer?.Dispose();
        _heap.ShutDown();
    }
}
