using System.Runtime.InteropServices;

namespace AllocGen.Tests;

/// <summary>
/// Zeroed memory that keeps its accounts.
/// A freed block is poisoned but stays addressable, so that a late use fails a test and not the process.
/// </summary>
internal sealed class CountingAllocator(bool mapOnly = false) : Allocator("Counting")
{
    private const byte Poison = 0xDD;

    private readonly Lock _lock = new();

    public int Allocated { get; private set; }

    public long LiveBytes { get; private set; }

    public long PeakBytes { get; private set; }

    /// <summary>The calls of the map hook that have not been undone.</summary>
    public int OpenMaps { get; private set; }

    /// <summary>Runs in every hook: before one that takes something, and after one that gives something back.</summary>
    public Action? OnHook { get; set; }

    protected override MemoryBlock AllocateBlock(int size, int alignment)
    {
        OnHook?.Invoke();
        byte[] array = GC.AllocateArray<byte>(size + alignment, pinned: true);
        nint address = (Marshal.UnsafeAddrOfPinnedArrayElement(array, 0) + alignment - 1) & -alignment;
        lock (_lock)
        {
            Allocated++;
            LiveBytes += size;
            PeakBytes = Math.Max(PeakBytes, LiveBytes);
        }

        return mapOnly ? new Block(this, array, size, address) : new Block(this, address, size, array);
    }

    private sealed class Block : MemoryBlock
    {
        private readonly CountingAllocator _owner;
        private readonly byte[] _array;
        private readonly nint _address;
        private readonly HashSet<int> _mapped = [];
        private bool _freed;

        public Block(CountingAllocator owner, nint address, int length, byte[] array) : base(address, length) =>
            (_owner, _array) = (owner, array);

        public Block(CountingAllocator owner, byte[] array, int length, nint address) : base(length) =>
            (_owner, _array, _address) = (owner, array, address);

        protected override void Free()
        {
            lock (_owner._lock)
            {
                Assert.False(_freed, "A block was freed twice.");
                Assert.True(_mapped.Count == 0, "A block was freed while mapped.");
                _freed = true;
                _owner.LiveBytes -= Length;
            }

            _array.AsSpan().Fill(Poison);
            _owner.OnHook?.Invoke();
        }

        protected override nint Map(int offset, int length, MapMode mode)
        {
            _owner.OnHook?.Invoke();
            lock (_owner._lock)
            {
                Assert.True(!_freed && _mapped.Add(offset), "A buffer was mapped twice at once, or after it was freed.");
                _owner.OpenMaps++;
            }

            return _address + offset;
        }

        protected override void Unmap(int offset, int length, MapMode mode)
        {
            lock (_owner._lock)
            {
                Assert.True(_mapped.Remove(offset), "A buffer was unmapped twice.");
                _owner.OpenMaps--;
            }

            _owner.OnHook?.Invoke();
        }
    }
}
