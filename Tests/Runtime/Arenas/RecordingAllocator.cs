namespace AllocGen.Tests.Arenas;

internal sealed unsafe class RecordingAllocator() : Allocator("Recorded")
{
    public bool Full { get; set; }

    public bool MapOnly { get; init; }

    public bool FailsToFree { get; init; }

    public int Allocated { get; private set; }

    public int Freed { get; private set; }

    public int OpenMaps { get; private set; }

    protected override MemoryBlock? AllocateBlock(int size, int alignment)
    {
        if (Full)
            return null;

        Allocated++;
        var address = (nint)System.Runtime.InteropServices.NativeMemory.AlignedAlloc((nuint)size, (nuint)alignment);
        return MapOnly ? new Block(this, size, address) : new Block(this, address, size);
    }

    private sealed class Block : MemoryBlock
    {
        private readonly RecordingAllocator _owner;
        private readonly nint _address;

        public Block(RecordingAllocator owner, nint address, int size) : base(address, size) => (_owner, _address) = (owner, address);

        public Block(RecordingAllocator owner, int size, nint hidden) : base(size) => (_owner, _address) = (owner, hidden);

        protected override nint Map(int offset, int length, MapMode mode)
        {
            _owner.OpenMaps++;
            return _address + offset;
        }

        protected override void Unmap(int offset, int length, MapMode mode) => _owner.OpenMaps--;

        protected override void Free()
        {
            _owner.Freed++;
            System.Runtime.InteropServices.NativeMemory.AlignedFree((void*)_address);
            if (_owner.FailsToFree)
                throw new IOException();
        }
    }
}
