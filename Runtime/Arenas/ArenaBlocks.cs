using System.Runtime.CompilerServices;

namespace AllocGen;

/// <summary>Supplies an arena with blocks within its budget, and keeps dropped ones for reuse.</summary>
internal sealed class ArenaBlocks
{
    // That of Vector512, the strictest of any type. With blocks aligned to it, an aligned offset is an aligned address.
    private const int MaxTypeAlignment = 64;

    private readonly string _owner;
    private readonly Allocator _allocator;
    private readonly ArenaChecks? _checks;
    private readonly int _alignment;
    private readonly long _maxBytes;
    private readonly Stack<MemoryBlock> _spares = new();
    private readonly Stack<MemoryBlock> _retired = new();
    private int _blocks;
    private long _bytesReserved;

    public ArenaBlocks(string owner, Allocator allocator, int blockSize, int alignment, long maxBytes, ArenaChecks? checks)
    {
        _checks = checks;
        _owner = owner;
        _allocator = allocator;
        _alignment = Math.Max(alignment, MaxTypeAlignment);
        _maxBytes = maxBytes == 0 ? long.MaxValue : maxBytes;
        OrdinarySize = Math.Min(RoundUp(blockSize, alignment), _maxBytes);
    }

    public long OrdinarySize { get; }

    public long BytesReserved => Volatile.Read(ref _bytesReserved);

    public string MemoryType => _allocator.MemoryType;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long RoundUp(long size, int alignment) => (size + (alignment - 1)) & -(long)alignment;

    public MemoryBlock TakeOrdinary() => _spares.TryPop(out MemoryBlock? block) ? block : Allocate(OrdinarySize);

    public MemoryBlock TakeOversized(long size)
    {
        // Spares make way for a large request, but only if that is enough to admit it.
        if (size <= _maxBytes - _bytesReserved + (_spares.Count * OrdinarySize) && _allocator.CanAddress(size, _alignment))
        {
            while (size > _maxBytes - _bytesReserved)
                Retire(_spares.Pop(), OrdinarySize);

            ReleaseRetired();
        }

        return Allocate(size);
    }

    /// <summary>Takes back the block of a dropped stretch. An oversized one waits for <see cref="ReleaseRetired"/>.</summary>
    public void Return(in ArenaStretch stretch)
    {
        if (stretch.Kind == StretchKind.Ordinary)
            _spares.Push(stretch.Block!);
        else if (stretch.Kind == StretchKind.Oversized)
            Retire(stretch.Block!, stretch.Length);
    }

    public void ReleaseRetired()
    {
        if (_retired.Count > 0) ReleaseEachRetired();
    }

    public void ReleaseAll()
    {
        while (_spares.TryPop(out MemoryBlock? spare))
            Retire(spare, OrdinarySize);

        ReleaseRetired();
    }

    // Each block leaves the list before its hook runs, which may throw or call back into the arena.
    private void ReleaseEachRetired()
    {
        FirstFailure failure = default;
        while (_retired.TryPop(out MemoryBlock? block))
        {
            _blocks--;
            try
            {
                if (_checks is null) block.Release();
                else _checks.Release(block);
            }
            catch (Exception error)
            {
                failure.Keep(error);
            }
        }

        failure.ThrowIfAny();
    }

    private MemoryBlock Allocate(long size)
    {
        if (size > _maxBytes - _bytesReserved)
        {
            throw Refusal(new BufferException(BufferError.Exhausted,
                $"{_owner} holds {_bytesReserved} bytes, and a block of {size} more would pass its MaxBytes of {_maxBytes}. " +
                "Reset the arena sooner, or raise MaxBytes."));
        }

        // Either list can take every block, so that dropping needs no memory.
        _spares.EnsureCapacity(_blocks + 1);
        _retired.EnsureCapacity(_blocks + 1);

        MemoryBlock block = _allocator.TryAllocateBlock(size, _alignment) ?? throw Refusal(Errors.NoRoom(_owner, _allocator, size));
        if (block.IsMapOnly)
        {
            block.Release();
            throw new BufferException(BufferError.MapRequired,
                $"{_owner} cannot use {MemoryType} memory, which is addressable only while mapped. " +
                "Give the arena an allocator whose blocks have a fixed address.");
        }

        if (_checks is not null) ArenaChecks.Prepare(block, size);
        _blocks++;
        Volatile.Write(ref _bytesReserved, _bytesReserved + size);
        return block;
    }

    private void Retire(MemoryBlock block, long size)
    {
        Volatile.Write(ref _bytesReserved, _bytesReserved - size);
        _retired.Push(block);
    }

    private BufferException Refusal(BufferException error)
    {
        Telemetry.Refused(_owner);
        return error;
    }
}
