using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AllocGen;

/// <summary>A buffer, and the cell of the first reference in each of its hand-outs.</summary>
internal partial class BufferCell : Cell
{
    // The fields that every use reads come first, away from the cache line that the next buffer's state is written in.
    private byte[]? _array;

    public readonly BufferHeader? Header;
    public readonly MemoryBlock Block;
    public readonly BufferOwner Owner;

    /// <summary>The first byte: an index into the array, an address, or an offset in a block that has neither.</summary>
    private nint _origin;

    public readonly int Capacity;

    /// <summary>Whether the block has an address only while its hook has mapped it.</summary>
    public readonly bool NeedsMapping;

    private readonly bool _scrubs;

    // Made by the first map that needs the hook, published by a swap, and never replaced.
    private BlockMapping? _mapping;

    /// <summary>The buffer's place in its <see cref="SharedStack"/>'s table, or -1.</summary>
    public int Index = -1;

    // The stack's link and height. Written before the swap that pushes; a read counts only if the head has not changed since.
    public int Below;
    public int Height;

    public BufferCell(BufferOwner owner, MemoryBlock block, int blockOffset, int capacity, bool readOnly = false)
    {
        Buffer = this;
        Owner = owner;
        Atomics = owner.Atomics;
        Block = block;
        Capacity = capacity;
        Header = owner.Layout.Header?.CreateEmpty();
        NeedsMapping = block.NeedsMapping;
        _scrubs = (owner.Layout.Zero & Zeroing.OnRelease) != 0;
        _array = block.Array;
        _origin = (_array is null ? block.Address : block.ArrayOffset) + blockOffset;
        State = CellState.Seed() | CellState.Detached
            | (readOnly ? CellState.ReadOnly : 0)
            | (_array is null && NeedsMapping ? CellState.Indirect : 0);
    }

    public LeakRecord? Leak { get; set; }

    /// <summary>The array from which a <see cref="Memory{T}"/> can be made with no more ado, if there is one.</summary>
    public byte[]? PlainArray
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => CheckedMode.IsEnabled || NeedsMapping ? null : _array;
    }

    public BlockMapping Mapping => Volatile.Read(ref _mapping) ?? CreateMapping();

    public int BlockOffset => (int)(_origin - (_array is null ? Block.Address : Block.ArrayOffset));

    /// <summary>The flags of <see cref="CellState.KindMask"/>, which never change.</summary>
    public long Kind => Volatile.Read(ref State) & CellState.KindMask;

    public bool IsReadOnly => (Kind & CellState.ReadOnly) != 0;

    /// <summary>
    /// A window of a buffer that is not <see cref="CellState.Indirect"/>. Each was checked against the capacity when it was set.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe Span<byte> Slice(Window window)
    {
        nuint start = unchecked((nuint)_origin + (uint)window.Offset);
        ref byte first = ref _array is { } array
            ? ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(array), start)
            : ref *(byte*)start;
        return MemoryMarshal.CreateSpan(ref first, window.Length);
    }

    /// <summary>A window of the <see cref="PlainArray"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Memory<byte> SliceArray(byte[] array, Window window) => new(array, (int)_origin + window.Offset, window.Length);

    /// <summary>A window of a buffer that is not map-only.</summary>
    public Memory<byte> GetMemory(Window window) => CheckedMode.IsEnabled && Leak?.Lifetime is { } lifetime
        ? lifetime.GuardWhole(Block.GetMemory(BlockOffset, Capacity)).Slice(window.Offset, window.Length)
        : Block.GetMemory(BlockOffset + window.Offset, window.Length);

    /// <summary>Drops the memory of a buffer that is being freed, since ended references and old seats may keep this object.</summary>
    public void Forget() => (_origin, _array) = (0, null);

    /// <summary>Sends the buffer home after its last reference.</summary>
    public void Return()
    {
        try
        {
            if (_scrubs) Zeroer.Scrub(this);
        }
        finally
        {
            if (!TryFreeInSeat()) Owner.Return(this);
        }
    }

    /// <summary>The seat knows the buffer by its stamp, so a count of moves that carries into the stamp gives the seat up.</summary>
    protected override bool TryRename(long state)
    {
        if ((state & CellState.MoveMask) != CellState.MoveMask) return base.TryRename(state);
        if (!Atomics.TrySwap(ref State, state, CellState.Moved(state) | CellState.Detached)) return false;
        Leak?.Restamp(CellState.Moved(state));
        if ((state & CellState.Detached) == 0) Owner.OnUnseated(this);
        return true;
    }

    private bool TryFreeInSeat()
    {
        while (true)
        {
            long state = Volatile.Read(ref State);
            if ((state & CellState.Detached) != 0)
            {
                Volatile.Write(ref State, CellState.FreedDetached(state));
                return false;
            }

            if (Atomics.TrySwap(ref State, state, CellState.FreedInSeat(state))) return true;
        }
    }

    private BlockMapping CreateMapping()
    {
        Interlocked.CompareExchange(ref _mapping, new BlockMapping(this), null);
        return _mapping;
    }
}
