namespace AllocGen;

/// <summary>
/// A stretch of memory from an <see cref="Allocator"/>. AllocGen frees it once, and never while a reference to it is alive.
/// </summary>
public abstract partial class MemoryBlock
{
    private const string Described = "A MemoryBlock or wrapped BufferRef";

    private AddressedMemory? _memory;

    /// <summary>Initializes a block that is always addressable.</summary>
    /// <param name="address">Its first byte, which must not move.</param>
    /// <param name="length">Its size in bytes.</param>
    protected MemoryBlock(nint address, int length)
    {
        if (length < 0) throw Errors.NegativeSize(Described, nameof(length), length);
        if (address == 0 && length > 0)
        {
            throw new ArgumentException($"{Described} cannot start at address 0. Pass the address of its first byte.", nameof(address));
        }
        Address = address;
        Length = length;
    }

    /// <summary>Initializes a block that is addressable only while mapped. It must override <see cref="Map"/>.</summary>
    /// <param name="length">Its size in bytes.</param>
    protected MemoryBlock(int length)
    {
        if (length < 0) throw Errors.NegativeSize(Described, nameof(length), length);
        Length = length;
        IsMapOnly = true;
        NeedsMapping = true;
    }

    /// <summary>The block's size in bytes.</summary>
    public int Length { get; }

    internal string MemoryType { get; set; } = "";

    /// <summary>The first byte, unless the block <see cref="NeedsMapping"/>.</summary>
    internal nint Address { get; }

    /// <summary>Whether the bytes can be reached only through <see cref="Map"/>.</summary>
    internal bool IsMapOnly { get; private protected init; }

    /// <summary>Whether the block has an address only while mapped: it is map-only, or the GC may move it.</summary>
    internal bool NeedsMapping { get; }

    /// <summary>The array that holds the block, if any. Spans are made from it, so that they keep it alive.</summary>
    internal byte[]? Array { get; private protected set; }

    internal int ArrayOffset { get; private protected init; }

    /// <summary>Gives the memory back.</summary>
    protected abstract void Free();

    /// <summary>
    /// Makes part of a map-only block addressable.
    /// It is called once for the outermost map of a buffer, and for zeroing and copying.
    /// </summary>
    /// <param name="offset">Where the buffer starts in this block.</param>
    /// <param name="length">The buffer's capacity.</param>
    /// <param name="mode">How the bytes will be used.</param>
    /// <returns>The address of the byte at <paramref name="offset"/>.</returns>
    protected virtual nint Map(int offset, int length, MapMode mode) => IsMapOnly ? throw Errors.NoMapHook(this) : Address + offset;

    /// <summary>Ends what <see cref="Map"/> began, with the same arguments.</summary>
    /// <param name="offset">Where the buffer starts in this block.</param>
    /// <param name="length">The buffer's capacity.</param>
    /// <param name="mode">How the bytes were used.</param>
    protected virtual void Unmap(int offset, int length, MapMode mode)
    {
    }

    /// <summary>Copies bytes to another block without mapping either, where the memory has a way to.</summary>
    /// <param name="offset">Where the bytes start in this block.</param>
    /// <param name="target">The block to copy to, which may be this one, or be of another kind.</param>
    /// <param name="targetOffset">Where the bytes go in <paramref name="target"/>.</param>
    /// <param name="length">How many bytes to copy.</param>
    /// <returns><see langword="false"/> to have both blocks mapped and the bytes copied the ordinary way.</returns>
    protected virtual bool TryCopyTo(int offset, MemoryBlock target, int targetOffset, int length) => false;

    internal void Release()
    {
        // Ended references still lead here, and the views must not keep the array from the GC.
        _views = null;
        Free();
    }

    internal nint BeginAccess(int offset, int length, MapMode mode) => Map(offset, length, mode);

    internal void EndAccess(int offset, int length, MapMode mode) => Unmap(offset, length, mode);

    internal bool TryTransfer(int offset, MemoryBlock target, int targetOffset, int length) =>
        TryCopyTo(offset, target, targetOffset, length);

    internal virtual unsafe Span<byte> GetSpan(int offset, int length) =>
        Array is { } array ? array.AsSpan(ArrayOffset + offset, length) : new Span<byte>((byte*)Address + offset, length);

    internal virtual Memory<byte> GetMemory(int offset, int length) =>
        (_memory ??= new AddressedMemory(Address, Length)).Slice(offset, length);
}
