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

    /// <summary>The buffer's place in its <see cref="SharedStack"/>'s table, or -1.</summary>
    public int Index = -1;

    // The stack's link and height. Written before the swap that pushes; a read counts only if the head has not changed since.
    public int Below;
    public int Height;

    public BufferCell(BufferOwner owner, MemoryBlock block, int blockOffset, int capacity, bool readOnly = false)
    {
        Buffer = this;
        Owner = owner;
        Block = block;
        Capacity = capacity;
        Header = owner.Layout.Header?.CreateEmpty();
        _array = block.Array;
        _origin = (_array is null ? block.Address : block.ArrayOffset) + blockOffset;
        State = CellState.Detached | (readOnly ? CellState.ReadOnly : 0) | (_array is null && block.NeedsMapping ? CellState.Indirect : 0);
    }

    public LeakRecord? Leak { get; init; }

    public int BlockOffset => (int)(_origin - (_array is null ? Block.Address : Block.ArrayOffset));

    /// <summary>The flags of <see cref="CellState.KindMask"/>, which never change.</summary>
    public long Kind => Volatile.Read(ref State) & CellState.KindMask;

    public bool IsReadOnly => (Kind & CellState.ReadOnly) != 0;

    public bool IsWritable => ReferenceCount == 1 && !IsReadOnly;

    /// <summary>A window of a buffer that is not <see cref="CellState.Indirect"/>. Every window was checked against the capacity when it was set.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public unsafe Span<byte> Slice(Window window)
    {
        nuint start = (nuint)_origin + (uint)window.Offset;
        return MemoryMarshal.CreateSpan(ref _array is { } array ? ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(array), start) : ref *(byte*)start, window.Length);
    }

    /// <summary>Drops the memory of a buffer that is being freed, since ended references and old seats may keep this object.</summary>
    public void Forget() => (_origin, _array) = (0, null);

    /// <summary>Sends the buffer home after its last reference.</summary>
    public void Return()
    {
        try
        {
            if ((Owner.Layout.Zero & Zeroing.OnRelease) != 0) Zeroer.Scrub(this);
        }
        finally
        {
            if (!TryFreeInSeat()) Owner.Return(this);
        }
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

            if (Owner.Atomics.TrySwap(ref State, state, CellState.FreedInSeat(state))) return true;
        }
    }
}
