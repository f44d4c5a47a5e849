using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace AllocGen;

public abstract partial class Arena
{
    private readonly StampLedger _stamps = new();

    /// <summary>Gives access to the value behind a handle.</summary>
    /// <typeparam name="T">The type of the value.</typeparam>
    /// <param name="handle">A result of <see cref="New"/>.</param>
    /// <returns>The value, in place.</returns>
    /// <exception cref="BufferException">Stale: the handle was dropped, is null, or belongs to another arena.</exception>
    public ref T Get<T>(ArenaRef<T> handle)
        where T : unmanaged =>
        ref Unsafe.As<byte, T>(ref Locate(handle.Stamp, handle.Position, Unsafe.SizeOf<T>(), "ArenaRef"));

    /// <summary>Gives access to the values behind a handle.</summary>
    /// <typeparam name="T">The type of the values.</typeparam>
    /// <param name="handle">A result of <see cref="NewSlice"/>, or <see langword="default"/>, which is empty.</param>
    /// <returns>The values, in place.</returns>
    /// <exception cref="BufferException">Stale: the handle was dropped, or belongs to another arena.</exception>
    public Span<T> Get<T>(ArenaSlice<T> handle)
        where T : unmanaged
    {
        if (handle.Length > 0)
        {
            ref byte first = ref Locate(handle.Stamp, handle.Position, (long)handle.Length * Unsafe.SizeOf<T>(), "ArenaSlice");
            return MemoryMarshal.CreateSpan(ref Unsafe.As<byte, T>(ref first), handle.Length);
        }

        ThrowIfDisposed();
        if (handle.Stamp != 0 && !IsGood(handle.EmptyAt))
            ThrowStale("ArenaSlice");

        return default;
    }

    /// <summary>A handle to what <see cref="Bump"/> has just reserved.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal ArenaRef<T> RefAt<T>(long at) => new(_stamps.Current, PositionOf(at));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref byte Locate(long stamp, ArenaPosition position, long size, string what)
    {
        // A handle read from uninitialized arena memory can hold anything, so its bounds are checked as well as its stamp.
        Span<ArenaStretch> stretches = CollectionsMarshal.AsSpan(_stretches);
        if (unchecked((uint)position.Stretch) >= (uint)stretches.Length
            || !_stamps.Covers(stamp, position.Order + size)
            || unchecked((uint)position.Offset) + size > stretches[position.Stretch].Length)
        {
            ThrowStale(what);
        }

        ref ArenaStretch stretch = ref stretches[position.Stretch];
        return ref ArenaStretch.At(stretch.Array, stretch.Start + position.Offset);
    }
}
