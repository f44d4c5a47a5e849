using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;

namespace AllocGen;

/// <summary>An elastic source of buffers of any size. Declare one with <see cref="BufferManagerAttribute"/> on a partial class.</summary>
/// <remarks>It never waits. Reusing a buffer takes no lock and allocates nothing.</remarks>
[DebuggerDisplay("{ToString(),nq}")]
public abstract partial class BufferManager : IBufferSource, IDisposable, ILeasable, IObserved
{
    private readonly ManagerHeap _heap;

    // Guards the leases and changes to _disposed.
    private readonly object _lock = new();
    private int _leases;
    private volatile bool _disposed;

    /// <summary>Initializes a manager, and allocates what its policy asks for up front.</summary>
    /// <param name="allocator">Where its memory comes from, in place of the attribute's allocator or the default one.</param>
    protected BufferManager(Allocator? allocator = null) : this(allocator, options: null)
    {
    }

    /// <summary>Initializes a manager whose limits are chosen at run time.</summary>
    /// <param name="options">The limits that replace the attribute's. Later changes to the object have no effect.</param>
    /// <param name="allocator">Where its memory comes from, in place of the attribute's allocator or the default one.</param>
    /// <exception cref="ArgumentOutOfRangeException">A limit has a value that the attribute could not have.</exception>
    [SuppressMessage("ApiDesign", "RS0026", Justification = "The first parameter tells the two apart, as in SamplePool.")]
    protected BufferManager(BufferManagerOptions options, Allocator? allocator = null)
        : this(allocator, options ?? throw new ArgumentNullException(nameof(options)))
    {
    }

    private BufferManager(Allocator? allocator, BufferManagerOptions? options)
    {
        var declared = this as IDeclared<BufferManagerAttribute>;
        BufferManagerAttribute policy = declared?.Policy ?? new();
        ElementType element = declared?.Element ?? ElementType.Bytes;
        string name = TypeNames.Of(GetType());
        var layout = new BufferLayout(policy.Alignment, policy.Prefix, policy.Padding, policy.Zero, declared?.CreateHeader());
        layout.Validate(name, nameof(policy));
        layout = layout with { Alignment = Math.Max(layout.Alignment, element.Alignment) };
        var limits = ManagerLimits.Read(name, policy, options, layout, element.Size);

        bool trackLeaks = policy.TrackLeaks || CheckedMode.IsEnabled;
        _heap = new ManagerHeap(name, limits, layout, Allocator.Resolve(allocator, policy.Allocator, name), trackLeaks);
        _open = _heap.Classes;
        _overhead = layout.CapacityFor(0);
        Prefix = layout.Prefix;
        try
        {
            _heap.Start(limits);
            Telemetry.Observe(this);
        }
        catch
        {
            _heap.ShutDown();
            throw;
        }
    }

    int IBufferSource.MaxBufferSize => _heap.MaxBufferSize;

    /// <summary>
    /// The capacity of the free buffers kept for reuse. Like the other counts, it is exact when no other call is in flight.
    /// </summary>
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

    /// <summary>
    /// Lists where each outstanding buffer was acquired, oldest first.
    /// The list is empty without <see cref="BufferManagerAttribute.TrackLeaks"/>.
    /// </summary>
    public IReadOnlyList<OutstandingSample> GetOutstanding() => _heap.GetOutstanding();

    /// <summary>Frees every free buffer, preallocated ones too.</summary>
    public void Trim() => _heap.Trim();

    /// <summary>Lets another component share the manager, and keeps it open until that lease is disposed too.</summary>
    public BufferSourceLease Lease()
    {
        using (Uninterruptible.Lock(_lock))
        {
            if (_disposed) throw Errors.Disposed(_heap.Name);
            var lease = new BufferSourceLease(this);
            _leases++;
            return lease;
        }
    }

    /// <summary>
    /// Refuses further requests, and frees the memory once every lease is disposed too.
    /// It never waits, and buffers that are out stay valid.
    /// </summary>
    public void Dispose()
    {
        GC.SuppressFinalize(this);
        using (Uninterruptible.Lock(_lock))
        {
            if (_disposed) return;
            _disposed = true;
            _open = [];
            if (_leases > 0) return;
        }

        ShutDown();
    }

    /// <summary>Describes the manager and its memory.</summary>
    public override string ToString() =>
        $"{_heap.Name}: {(_disposed ? "Disposed, " : "")}{OutstandingCount} out, " +
        $"OutstandingBytes = {OutstandingBytes}, RetainedBytes = {RetainedBytes}";

    /// <inheritdoc cref="ManagerHeap.Raise"/>
    internal int Raise(int needed, int preferred) => _heap.Raise(needed, preferred);

    void ILeasable.EndLease()
    {
        using (Uninterruptible.Lock(_lock))
        {
            if (--_leases > 0 || !_disposed) return;
        }

        ShutDown();
    }

    Readings IObserved.Read() => _heap.Read();

    private void ShutDown()
    {
        Telemetry.Forget(this);
        _heap.ShutDown();
    }
}
