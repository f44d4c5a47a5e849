namespace AllocGen;

// A generated arena hides each of these with the same call, its alignment given as a constant.
public abstract partial class Arena
{
    /// <summary>Allocates bytes, whose contents are unspecified.</summary>
    /// <param name="size">The number of bytes.</param>
    /// <returns>Memory that is good until it is dropped.</returns>
    /// <exception cref="BufferException">Exhausted: the budget or the allocator has no room for another block.</exception>
    public Span<byte> Allocate(int size) => ArenaFastPath.Allocate(this, _alignment, size);

    /// <summary>Allocates bytes that are all zero.</summary>
    /// <inheritdoc cref="Allocate(int)"/>
    public Span<byte> AllocateZeroed(int size) => ArenaFastPath.AllocateZeroed(this, _alignment, size);

    /// <summary>Allocates items, whose contents are unspecified.</summary>
    /// <typeparam name="T">The type of item. Its alignment applies where it is larger than the arena's.</typeparam>
    /// <param name="count">The number of items.</param>
    /// <returns>Memory that is good until it is dropped.</returns>
    /// <exception cref="BufferException">Exhausted: the budget or the allocator has no room for another block.</exception>
    public Span<T> Allocate<T>(int count) where T : unmanaged => ArenaFastPath.Allocate<T>(this, _alignment, count);

    /// <summary>Allocates items that are all zero.</summary>
    /// <inheritdoc cref="Allocate{T}(int)"/>
    public Span<T> AllocateZeroed<T>(int count) where T : unmanaged => ArenaFastPath.AllocateZeroed<T>(this, _alignment, count);

    /// <summary>Allocates bytes that can be held across an <see langword="await"/>. Their contents are unspecified.</summary>
    /// <inheritdoc cref="Allocate(int)"/>
    public Memory<byte> AllocateMemory(int size) => ArenaFastPath.AllocateMemory(this, _alignment, size);

    /// <summary>Copies a value into the arena.</summary>
    /// <typeparam name="T">The type of the value.</typeparam>
    /// <param name="value">The value.</param>
    /// <returns>A checked handle, which can itself be stored in the arena.</returns>
    /// <exception cref="BufferException">Exhausted: the budget or the allocator has no room for another block.</exception>
    public ArenaRef<T> New<T>(in T value) where T : unmanaged => ArenaFastPath.New(this, _alignment, in value);

    /// <summary>Copies values into the arena.</summary>
    /// <typeparam name="T">The type of the values.</typeparam>
    /// <param name="values">The values.</param>
    /// <returns>A checked handle, which can itself be stored in the arena.</returns>
    /// <exception cref="BufferException">Exhausted: the budget or the allocator has no room for another block.</exception>
    public ArenaSlice<T> NewSlice<T>(ReadOnlySpan<T> values) where T : unmanaged => ArenaFastPath.NewSlice(this, _alignment, values);
}
