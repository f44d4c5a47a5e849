namespace AllocGen;

/// <summary>
/// A kind of memory. Pools, managers and arenas take their blocks from one; derive from it to supply memory of your own.
/// </summary>
public abstract partial class Allocator : IBufferSource
{
    // Sizes up to this are not worth the cost of asking whether the machine could ever hold them.
    private const int SurelyPossible = 1 << 20;

    // The owner of the buffers that have the default layout.
    private readonly Unpooled _plain;

    /// <summary>Initializes an allocator.</summary>
    /// <param name="memoryType">The name that its buffers report as their <see cref="BufferRef.MemoryType"/>.</param>
    protected Allocator(string memoryType)
    {
        ArgumentException.ThrowIfNullOrEmpty(memoryType);
        MemoryType = memoryType;
        _plain = new Unpooled(memoryType, BufferLayout.Default, this);
    }

    /// <summary>The name of this kind of memory.</summary>
    public string MemoryType { get; }

    int IBufferSource.MaxBufferSize => MaxBufferSize;

    /// <summary>The largest block that this kind of memory has, where it has a limit of its own.</summary>
    internal virtual int MaxBufferSize => int.MaxValue;

    /// <summary>The most bytes that all blocks together could ever have.</summary>
    private protected virtual long MostBytes => long.MaxValue;

    /// <summary>Allocates one buffer, which is freed when its last reference ends.</summary>
    /// <param name="size">The bytes in the payload.</param>
    /// <param name="options">The buffer's layout.</param>
    /// <exception cref="BufferException">There is no room (<see cref="BufferError.Exhausted"/>).</exception>
    public BufferRef Allocate(int size, AllocationOptions options = default)
    {
        ThrowIfDisposed();
        int alignment = options.Alignment == 0 ? Alignments.Default : options.Alignment;
        var layout = new BufferLayout(alignment, options.Prefix, options.Padding, options.Zero);
        layout.Validate(MemoryType, nameof(options));
        layout.ValidateSize(MemoryType, size, nameof(size));
        Unpooled owner = layout == _plain.Layout ? _plain : new Unpooled(MemoryType, layout, this);
        BufferRef buffer = owner.TryAllocate(this, size);
        return buffer.IsDefault ? throw Errors.NoRoom(MemoryType, this, size) : buffer;
    }

    /// <inheritdoc/>
    public bool TryAcquire(int size, out BufferRef buffer)
    {
        if (size < 0) throw Errors.NegativeSize(MemoryType, nameof(size), size);
        buffer = _plain.TryAllocate(this, size);
        return !buffer.IsDefault;
    }

    /// <inheritdoc/>
    public override string ToString() => MemoryType;

    /// <summary>Allocates a block. It may be called from several threads at once.</summary>
    /// <param name="size">The least number of bytes in the block; always above zero.</param>
    /// <param name="alignment">The power of two on a multiple of which the block must start.</param>
    /// <returns>The block, or <see langword="null"/> if there is no room.</returns>
    protected abstract MemoryBlock? AllocateBlock(int size, int alignment);

    /// <summary>
    /// Tells disposal from lack of room, which <see cref="AllocateBlock"/> reports alike so that copies and fallbacks carry on.
    /// </summary>
    private protected virtual void ThrowIfDisposed()
    {
    }

    /// <summary>Whether one block can be this long.</summary>
    internal virtual bool CanAddress(long size, int alignment) => size <= MaxBufferSize;

    /// <summary>The built-in allocators draw on overcommitted memory, and would say yes for terabytes until the first write.</summary>
    internal bool CanNeverSupply(long bytes)
    {
        try
        {
            return bytes > SurelyPossible && bytes > MostBytes;
        }
        catch (OutOfMemoryException)
        {
            return false;
        }
    }

    /// <summary>Allocates a block that is known to be long enough and aligned, or returns null if there is no room.</summary>
    internal MemoryBlock? TryAllocateBlock(long size, int alignment)
    {
        if (!CanAddress(size, alignment)) return null;

        MemoryBlock? block;
        try
        {
            block = AllocateBlock(Math.Max((int)size, 1), alignment);
        }
        catch (OutOfMemoryException)
        {
            return null;
        }

        if (block is null) return null;
        if (block.Length < size || (block.Address & (alignment - 1)) != 0)
        {
            block.Release();
            throw Errors.BadBlock(this, block, size, alignment);
        }

        block.MemoryType = MemoryType;
        return block;
    }
}
