using System.Numerics;

namespace AllocGen;

/// <summary>
/// Cuts a manager's small, strictly aligned buffers from larger arrays of system memory. The GC cannot align an array, so one array
/// for each buffer would waste up to the whole alignment each time.
/// </summary>
internal sealed class AlignedSlabs
{
    // Below this alignment, or above this many alignments in a buffer, the waste is too small to matter.
    private const int LeastAlignment = 512;
    private const int MostAlignmentsInSlot = 4;

    // One buffer can keep its whole slab alive, so slabs stay small.
    private const int MostSlots = 8;

    private readonly int _alignment;
    private readonly int _lead;

    // By the number of alignments in a slot, less one: the slabs that have a free slot, and how many slots are in use. Guarded by _open.
    private readonly LinkedList<Slab>[] _open = new LinkedList<Slab>[MostAlignmentsInSlot];
    private readonly int[] _slotsInUse = new int[MostAlignmentsInSlot];

    private AlignedSlabs(int alignment, int lead)
    {
        (_alignment, _lead) = (alignment, lead);
        for (int kind = 0; kind < _open.Length; kind++) _open[kind] = [];
    }

    /// <summary>Null where buffers of this layout are best allocated one by one.</summary>
    public static AlignedSlabs? For(Allocator allocator, BufferLayout layout) =>
        allocator == Allocator.SystemMemory && layout.Alignment >= LeastAlignment ? new(layout.Alignment, layout.Lead) : null;

    public bool Serves(int capacity) => capacity <= MostAlignmentsInSlot * _alignment;

    /// <summary>Returns a block that starts at the buffer's prefix, or null if there is no memory.</summary>
    /// <param name="capacity">The bytes in the buffer.</param>
    /// <param name="spareBytes">What is left of the budget, beyond which a new slab does not reach.</param>
    public MemoryBlock? TryTake(int capacity, long spareBytes)
    {
        int kind = Math.Max(capacity - 1, 0) / _alignment;
        int stride = (kind + 1) * _alignment;
        using (Uninterruptible.Lock(_open))
        {
            try
            {
                // Slabs double in size, so that a manager of few buffers takes little more than it needs.
                Slab slab = _open[kind].First?.Value
                    ?? new Slab(this, kind, (int)Math.Min(Math.Clamp(_slotsInUse[kind], 1, MostSlots), (spareBytes / stride) + 1), stride);
                int slot = BitOperations.TrailingZeroCount(slab.FreeSlots);
                var part = new Part(slab, slot, slab.Start + (slot * stride), capacity);
                SetFreeSlots(slab, slab.FreeSlots & ~(1 << slot));
                _slotsInUse[kind]++;
                return part;
            }
            catch (OutOfMemoryException)
            {
                return null;
            }
        }
    }

    private void Give(Slab slab, int slot)
    {
        using (Uninterruptible.Lock(_open))
        {
            SetFreeSlots(slab, slab.FreeSlots | (1 << slot));
            _slotsInUse[slab.Kind]--;
        }
    }

    /// <summary>
    /// Only a slab that is partly in use is listed. A full one is kept alive by its buffers, and an empty one goes to the GC.
    /// </summary>
    private void SetFreeSlots(Slab slab, int freeSlots)
    {
        slab.FreeSlots = freeSlots;
        bool isOpen = freeSlots != 0 && freeSlots != slab.AllSlots;
        if (isOpen && slab.Node.List is null) _open[slab.Kind].AddLast(slab.Node);
        else if (!isOpen && slab.Node.List is not null) _open[slab.Kind].Remove(slab.Node);
    }

    private sealed class Slab
    {
        public Slab(AlignedSlabs owner, int kind, int slots, int stride)
        {
            (Owner, Kind) = (owner, kind);
            FreeSlots = AllSlots = (1 << slots) - 1;
            Node = new(this);
            Array = SystemBlock.AllocateArray(slots * stride, owner._alignment, owner._lead, out int start);
            Start = start;
        }

        public AlignedSlabs Owner { get; }

        public int Kind { get; }

        public LinkedListNode<Slab> Node { get; }

        public byte[] Array { get; }

        /// <summary>The index of the first slot.</summary>
        public int Start { get; }

        /// <summary>A bit for each slot.</summary>
        public int AllSlots { get; }

        public int FreeSlots { get; set; }
    }

    private sealed class Part(Slab slab, int slot, int offset, int length) : SystemBlock(slab.Array, offset, length)
    {
        private Slab? _slab = slab;

        protected override void Free()
        {
            base.Free();
            _slab!.Owner.Give(_slab, slot);
            _slab = null;
        }
    }
}
