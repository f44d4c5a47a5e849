namespace AllocGen;

public readonly partial struct BufferRef
{
    /// <summary>A live, writable reference to no bytes. It needs no release, and stays alive through any number.</summary>
    public static BufferRef Empty => EmptyCell.Reference;

    /// <summary>
    /// The one cell behind every empty reference. Its state says Counted, so that each change comes to an override here.
    /// </summary>
    private sealed class EmptyCell : BufferCell
    {
        private const string Name = "empty memory";

        // Made on first use, and not by a class constructor, whose failure would last.
        private static EmptyCell? s_instance;

        private EmptyCell(Unpooled owner) : base(owner, new WrappedMemory(Array.Empty<byte>(), null) { MemoryType = Wrapped }, 0, 0) =>
            State |= CellState.Counted;

        public static BufferRef Reference => (Volatile.Read(ref s_instance) ?? Create()).Self;

        private BufferRef Self => new(this, (State & CellState.StampMask) | CellState.SlowRelease);

        public override BufferRef AddReference(long stamp, Window window) => Reference;

        public override BufferRef Move(long stamp) => Reference;

        public override bool TryEnd(long stamp, bool evenIfMapped) => true;

        /// <summary>Each map gets a buffer of its own, so that strangers' maps cannot conflict.</summary>
        public override MapHandle Map(long stamp, MapMode mode, bool quiet)
        {
            var buffer = new BufferCell(Owner, new WrappedMemory(Array.Empty<byte>(), null), 0, 0);
            return buffer.Map(buffer.State, mode, quiet);
        }

        private static EmptyCell Create()
        {
            Interlocked.CompareExchange(ref s_instance, new EmptyCell(new(Name, BufferLayout.Default, Allocator.SystemMemory)), null);
            return s_instance;
        }
    }
}
