using System.Diagnostics;

namespace AllocGen;

/// <summary>A fixed number of equal buffers. Declare one with <see cref="SamplePoolAttribute"/> on a partial class.</summary>
/// <remarks>While nobody waits, acquiring and releasing take no lock and allocate nothing.</remarks>
[DebuggerDisplay("{ToString(),nq}")]
public abstract partial class SamplePool : IBufferSource, IDisposable, ILeasable, IObserved
{
    private const int MaxCount = 1 << 24;

    private readonly string _name;
    private readonly SamplePoolAttribute _policy;
    private readonly BufferHeader? _header;
    private readonly ElementType _element;
    private readonly Allocator _allocator;
    private readonly Features _features;

    // Guards the waiters, and every change of state, store, handlers or leases. No user code runs under it.
    private readonly object _lock = new();

    // Taken before _lock by Commit and SetProperties, which run the allocator and Negotiate. Nothing else waits for it.
    private readonly object _setupLock = new();

    // Written under the setup lock. Boxed, so that it is read whole without it.
    private volatile Tuple<PoolProperties> _properties;

    /// <summary>Initializes a pool with the attribute's count and size.</summary>
    /// <param name="allocator">Where its memory comes from, in place of the attribute's allocator or the default one.</param>
    protected SamplePool(Allocator? allocator = null) : this(allocator, properties: null)
    {
    }

    /// <summary>Initializes a pool whose count and size are chosen at run time.</summary>
    /// <param name="properties">The request, which is treated as by <see cref="SetProperties"/>.</param>
    /// <param name="allocator">Where its memory comes from, in place of the attribute's allocator or the default one.</param>
    protected SamplePool(PoolProperties properties, Allocator? allocator = null) : this(allocator, properties)
    {
    }

    private SamplePool(Allocator? allocator, PoolProperties? properties)
    {
        var declared = this as IDeclared<SamplePoolAttribute>;
        _name = TypeNames.Of(GetType());
        _policy = declared?.Policy ?? new();
        _header = declared?.CreateHeader();
        _element = declared?.Element ?? ElementType.Bytes;
        _allocator = Allocator.Resolve(allocator, _policy.Allocator, _name);
        if (_policy.MaxOverflow < 0) throw PoolErrors.NegativeOverflow(_name, nameof(_policy.MaxOverflow));
        Overflow = new OverflowCopies(_name, _policy.MaxOverflow);

        PoolProperties request = properties ?? new(_policy.Count, _policy.Size, _policy.Alignment, _policy.Prefix, _policy.Padding);
        _properties = new(request);
        _features = LayoutOf(request).Features
            | (_policy.ThreadSafe ? 0 : Features.SingleThreaded)
            | (_policy.TrackLeaks ? Features.TrackLeaks : 0);
        if (properties is not null || HasSize) _properties = new(Agree(Validate(request, nameof(properties)), nameof(properties)));

        // Committing comes last, so that no later failure can leave its memory behind.
        Telemetry.Observe(this);
        try
        {
            if (HasSize && _policy.AutoCommit) Commit();
        }
        catch
        {
            Telemetry.Forget(this);
            throw;
        }
    }

    /// <summary>The properties last agreed.</summary>
    public PoolProperties Properties => _properties.Item1;

    int IBufferSource.MaxBufferSize => SizeInBytes(Properties);

    internal string Name => _name;

    internal OverflowCopies Overflow { get; }

    private bool HasSize => Properties is { Count: not 0, Size: not 0 };

    /// <summary>Sets the number and shape of the samples of a decommitted pool. It allocates nothing.</summary>
    /// <param name="request">What the caller needs. An alignment, prefix or padding below the attribute's is raised to it.</param>
    /// <returns>What was agreed, after <see cref="Negotiate"/>.</returns>
    /// <exception cref="BufferException">The pool is committed, or still has samples out.</exception>
    public PoolProperties SetProperties(PoolProperties request)
    {
        request = Validate(request, nameof(request));
        for (SpinWait spinner = default; ; Uninterruptible.Spin(ref spinner))
        {
            SettleDecommit();
            using (Uninterruptible.Lock(_setupLock))
            {
                if (!IsReadyForProperties()) continue;
                _properties = new(Agree(request, nameof(request)));
                return Properties;
            }
        }
    }

    /// <summary>Adjusts a request, say to round the size up for a device.</summary>
    /// <remarks>The base constructor calls it, so it may rely only on field initializers and primary-constructor parameters.</remarks>
    /// <param name="request">A valid request.</param>
    /// <returns>The properties to use; by default the request.</returns>
    protected virtual PoolProperties Negotiate(PoolProperties request) => request;

    /// <summary>Ends a decommit whose last sample is back, although the release that brought it has not got that far.</summary>
    private void SettleDecommit()
    {
        Sequel sequel = default;
        using (Uninterruptible.Lock(_lock))
        {
            if (_state == PoolState.Decommitting) Settle(ref sequel);
        }

        Finish(sequel);
    }

    /// <summary>Throws if the properties cannot change, and returns false if they can in a moment.</summary>
    private bool IsReadyForProperties()
    {
        using (Uninterruptible.Lock(_lock))
        {
            ThrowIfDisposed();
            if (_state == PoolState.Committed) throw PoolErrors.AlreadyCommitted(_name);
            if (OutstandingCount is > 0 and int count) throw PoolErrors.SamplesOutstanding(_name, count);
            return _store is null && !IsBeingFreed;
        }
    }

    private PoolProperties Agree(PoolProperties request, string parameter) =>
        RaiseToMinimums(Validate(Negotiate(RaiseToMinimums(request, parameter)), parameter), parameter);

    private PoolProperties RaiseToMinimums(PoolProperties request, string parameter) => Validate(
        request with
        {
            Alignment = Math.Max(request.Alignment, Math.Max(_policy.MinimumAlignment ?? 1, _element.Alignment)),
            Prefix = Math.Max(request.Prefix, _policy.Prefix),
            Padding = Math.Max(request.Padding, _policy.Padding),
        },
        parameter);

    /// <summary>Returns the properties, with the default in place of an alignment of 0.</summary>
    private PoolProperties Validate(PoolProperties properties, string parameter)
    {
        if (properties.Alignment == 0) properties = properties with { Alignment = Alignments.Default };
        if (properties.Count is < 1 or > MaxCount || properties.Size < 1)
        {
            throw new ArgumentOutOfRangeException(parameter,
                $"{_name} cannot have {properties.Count} samples of Size {properties.Size}. " +
                $"Make Count 1 to {MaxCount}, and Size above zero.");
        }

        BufferLayout layout = LayoutOf(properties);
        layout.Validate(_name, parameter);
        layout.ValidateSize(_name, (long)properties.Size * _element.Size, parameter);
        return properties;
    }

    private int SizeInBytes(PoolProperties properties) => properties.Size * _element.Size;

    private BufferLayout LayoutOf(PoolProperties properties) =>
        new(properties.Alignment, properties.Prefix, properties.Padding, _policy.Zero, _header);
}
