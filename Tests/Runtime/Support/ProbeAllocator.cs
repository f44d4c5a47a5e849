using System.Runtime.InteropServices;

namespace AllocGen.Tests.Support;

/// <summary>
/// A user's allocator that records every call. Its memory starts dirty. When it is map-only it acts as a device does:
/// a map is a staging copy, which is written back only by an unmap for writing.
/// </summary>
internal sealed class ProbeAllocator(bool mapOnly = false) : Allocator("Probe")
{
    public const byte Dirt = 0xCC;

    private readonly Lock _lock = new();

    public long Room { get; set; } = long.MaxValue;

    public bool CopiesItself { get; set; }

    /// <summary>The hook that throws an <see cref="IOException"/>: Allocate, Free, Map, Unmap or Copy.</summary>
    public string? Failing { get; set; }

    public List<(int Size, int Alignment)> Requests { get; } = [];

    public List<string> Hooks { get; } = [];

    public long LiveBytes { get; private set; }

    public int Frees { get; private set; }

    public int LiveBlocks => Requests.Count - Frees;

    protected override MemoryBlock? AllocateBlock(int size, int alignment)
    {
        lock (_lock)
        {
            FailIf("Allocate");
            if (size > Room - LiveBytes) return null;
            Requests.Add((size, alignment));
            LiveBytes += size;
            return mapOnly ? new DeviceBlock(this, size) : new HostBlock(this, Pinned(size + alignment), size, alignment);
        }
    }

    private static byte[] Pinned(int size)
    {
        byte[] bytes = GC.AllocateUninitializedArray<byte>(size, pinned: true);
        Array.Fill(bytes, Dirt);
        return bytes;
    }

    private static nint Start(byte[] pinned) => Marshal.UnsafeAddrOfPinnedArrayElement(pinned, 0);

    private void FailIf(string hook)
    {
        if (Failing == hook) throw new IOException($"{hook} failed.");
    }

    private void OnFree(ref bool freed, int length)
    {
        lock (_lock)
        {
            Assert.False(freed, "A block was freed twice.");
            freed = true;
            Frees++;
            LiveBytes -= length;
            FailIf("Free");
        }
    }

    private sealed class HostBlock(ProbeAllocator owner, byte[] bytes, int length, int alignment)
        : MemoryBlock((Start(bytes) + alignment - 1) & -alignment, length)
    {
        private readonly byte[] _bytes = bytes;
        private bool _freed;

        protected override void Free()
        {
            Array.Fill(_bytes, Dirt);
            owner.OnFree(ref _freed, Length);
        }
    }

    private sealed class DeviceBlock(ProbeAllocator owner, int size) : MemoryBlock(size)
    {
        private readonly byte[] _bytes = Pinned(size);
        private readonly Dictionary<(int Offset, int Length, MapMode Mode), byte[]> _staged = [];
        private bool _freed;

        protected override void Free()
        {
            Assert.Empty(_staged);
            owner.OnFree(ref _freed, Length);
        }

        protected override nint Map(int offset, int length, MapMode mode)
        {
            owner.FailIf("Map");
            owner.Hooks.Add($"Map {offset} {length} {mode}");
            byte[] staging = Pinned(length + 1);
            _bytes.AsSpan(offset, length).CopyTo(staging);
            _staged.Add((offset, length, mode), staging);
            return Start(staging);
        }

        protected override void Unmap(int offset, int length, MapMode mode)
        {
            owner.Hooks.Add($"Unmap {offset} {length} {mode}");
            Assert.True(_staged.Remove((offset, length, mode), out byte[]? staging), "Unmap did not get the arguments of Map.");
            if (mode != MapMode.Read) staging.AsSpan(0, length).CopyTo(_bytes.AsSpan(offset));
            Array.Fill(staging, Dirt);
            owner.FailIf("Unmap");
        }

        protected override bool TryCopyTo(int offset, MemoryBlock target, int targetOffset, int length)
        {
            owner.FailIf("Copy");
            if (!owner.CopiesItself || target is not DeviceBlock device) return false;
            owner.Hooks.Add($"Copy {offset} {targetOffset} {length}");
            _bytes.AsSpan(offset, length).CopyTo(device._bytes.AsSpan(targetOffset));
            return true;
        }
    }
}
