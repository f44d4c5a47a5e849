using System.ComponentModel;
using System.Runtime.CompilerServices;

namespace AllocGen.CompilerServices;

/// <summary>
/// The allocation members of <see cref="Arena"/> with the policy's alignment as an argument, which inlining folds in.
/// For generated code only: not for users.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class ArenaFastPath
{
    /// <summary>The body of <see cref="Arena.Allocate(int)"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<byte> Allocate(Arena arena, int alignment, int size) => arena.SpanAt<byte>(arena.Bump<byte>(alignment, size), size);

    /// <summary>The body of <see cref="Arena.AllocateZeroed(int)"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<byte> AllocateZeroed(Arena arena, int alignment, int size) => Cleared(Allocate(arena, alignment, size));

    /// <summary>The body of <see cref="Arena.Allocate{T}(int)"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<T> Allocate<T>(Arena arena, int alignment, int count)
        where T : unmanaged =>
        arena.SpanAt<T>(arena.Bump<T>(alignment, count), count);

    /// <summary>The body of <see cref="Arena.AllocateZeroed{T}(int)"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<T> AllocateZeroed<T>(Arena arena, int alignment, int count)
        where T : unmanaged =>
        Cleared(Allocate<T>(arena, alignment, count));

    /// <summary>The body of <see cref="Arena.AllocateMemory"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Memory<byte> AllocateMemory(Arena arena, int alignment, int size) =>
        arena.MemoryAt(arena.Bump<byte>(alignment, size), size);

    /// <summary>The body of <see cref="Arena.New"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ArenaRef<T> New<T>(Arena arena, int alignment, in T value)
        where T : unmanaged
    {
        long at = arena.Bump<T>(alignment, 1, nameof(value));
        arena.SpanAt<T>(at, 1)[0] = value;
        return arena.RefAt<T>(at);
    }

    /// <summary>The body of <see cref="Arena.NewSlice"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ArenaSlice<T> NewSlice<T>(Arena arena, int alignment, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        if (values.IsEmpty)
            return new ArenaSlice<T>(arena.Mark());

        long at = arena.Bump<T>(alignment, values.Length, nameof(values));
        values.CopyTo(arena.SpanAt<T>(at, values.Length));
        return new ArenaSlice<T>(arena.RefAt<T>(at), values.Length);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Span<T> Cleared<T>(Span<T> items)
    {
        items.Clear();
        return items;
    }
}
