using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;

namespace AllocGen;

/// <summary>
/// A bump allocator for many small objects that are dropped together. Declare one with <see cref="ArenaAttribute"/>.
/// It is for one thread at a time; only its byte counts may be read from another.
/// </summary>
[DebuggerDisplay("{ToString(),nq}")]
[DebuggerTypeProxy(typeof(ArenaDebugView))]
public abstract partial class Arena : IDisposable, IObserved
{
    private readonly ArenaBlocks _blocks;
    private readonly ArenaChecks? _checks;
    private readonly int _alignment;
    private long _bytesDropped;
    private bool _disposed;

    /// <summary>Makes an arena with the policy's block size. It holds no memory until first used.</summary>
    /// <param name="allocator">Where blocks come from; null for the policy's allocator, or else the default.</param>
    protected Arena(Allocator? allocator = null)
        : this(allocator, blockSize: null)
    {
    }

    /// <summary>Makes an arena. It holds no memory until first used.</summary>
    /// <param name="blockSize">The bytes in each block.</param>
    /// <param name="allocator">Where blocks come from; null for the policy's allocator, or else the default.</param>
    protected Arena(int blockSize, Allocator? allocator = null)
        : this(allocator, blockSize)
    {
    }

    private Arena(Allocator? allocator, int? blockSize)
    {
        ArenaAttribute policy = (this as IDeclared<ArenaAttribute>)?.Policy ?? new ArenaAttribute();
        BlockSize = blockSize ?? policy.BlockSize;
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(BlockSize, nameof(blockSize));
        if (policy.MaxBytes != 0 && BlockSize > policy.MaxBytes)
        {
            throw new ArgumentOutOfRangeException(nameof(blockSize), BlockSize,
                $"{Name} has a MaxBytes of {policy.MaxBytes}, which not one such block fits. Use smaller blocks or raise MaxBytes.");
        }

        _alignment = policy.Alignment;
        _checks = CheckedMode.IsEnabled ? new ArenaChecks(Name) : null;
        allocator = Allocator.Resolve(allocator, policy.Allocator, Name);
        _blocks = new ArenaBlocks(Name, allocator, BlockSize, _alignment, policy.MaxBytes, _checks);
        Telemetry.Observe(this);
    }

    /// <summary>The least number of bytes in each block. A larger request gets a block of its own.</summary>
    public int BlockSize { get; }

    /// <summary>The bytes handed out in the arena's whole life, rounded up to their alignment. It never falls.</summary>
    public long BytesAllocated => Volatile.Read(ref _bytesDropped) + BytesInUse;

    /// <summary>The bytes handed out and not yet dropped, rounded up to their alignment.</summary>
    // Derived, so that allocating updates nothing but the cursor.
    // Another thread may pair the origin of one block with the cursor of the next.
    public long BytesInUse => Math.Clamp(Volatile.Read(ref _origin) + Volatile.Read(ref _cursor), 0, BytesReserved);

    /// <summary>The bytes of all blocks held, in use or kept for reuse.</summary>
    public long BytesReserved => _blocks.BytesReserved;

    private string Name => TypeNames.Of(GetType());

    /// <summary>Drops everything and returns every block to the allocator. The arena can be used again.</summary>
    public void Free()
    {
        DropAll();
        _blocks.ReleaseAll();
    }

    /// <summary>Drops everything and returns every block to the allocator, for good. A second call is harmless.</summary>
    public void Dispose()
    {
        if (!_disposed)
        {
            DropAll();
            _disposed = true;
            _limit = -1; // Sends even an empty request down the slow path, which reports the disposal.
            Telemetry.Forget(this);
            _blocks.ReleaseAll();
        }

        GC.SuppressFinalize(this);
    }

    /// <summary>Names the arena and its byte counts. It never throws.</summary>
    public override string ToString() => _disposed ? $"{Name}: disposed" : $"{Name}: {BytesInUse} bytes in use, {BytesReserved} reserved";

    Readings IObserved.Read() => new(Name) { ReservedBytes = BytesReserved, RetainedBytes = Math.Max(BytesReserved - BytesInUse, 0) };

    private void ThrowIfDisposed()
    {
        if (!_disposed) return;
        throw new ObjectDisposedException(Name, $"{Name} was disposed. To empty an arena and use it again, call Reset or Free instead.");
    }

    [DoesNotReturn]
    private void ThrowStale(string what)
    {
        ThrowIfDisposed();
        throw new BufferException(BufferError.Stale,
            $"This {what} is not good for this {Name}: " +
            "it is default, belongs to another arena, or was dropped by Reset, Free or the end of a scope. " +
            "Use it only with the arena that made it, and only until that part of the arena is dropped." + _checks?.LastReset);
    }

    private sealed class ArenaDebugView(Arena arena)
    {
        public long BytesInUse => arena.BytesInUse;

        public long BytesReserved => arena.BytesReserved;

        public long BytesAllocated => arena.BytesAllocated;

        public int BlockSize => arena.BlockSize;

        public int Alignment => arena._alignment;

        public string MemoryType => arena._blocks.MemoryType;

        public bool IsDisposed => arena._disposed;
    }
}
