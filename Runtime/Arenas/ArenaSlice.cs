using System.Diagnostics;

namespace AllocGen;

/// <summary>
/// A checked handle to values in an arena, read with <see cref="Arena.Get{T}(ArenaSlice{T})"/>.
/// It is unmanaged, so it can be stored in the arena.
/// </summary>
/// <typeparam name="T">The type of the values. Unconstrained, so that a node can hold handles to nodes of its own type.</typeparam>
[DebuggerDisplay("{ToString(),nq}")]
public readonly struct ArenaSlice<T>
{
    // The length, or negated a mark's serial number: an empty slice has no bytes to tell whether it was dropped, so it is a mark.
    private readonly long _extent;

    internal ArenaSlice(ArenaRef<T> first, int length) => (Stamp, Position, _extent) = (first.Stamp, first.Position, length);

    internal ArenaSlice(ArenaMark emptyAt) => (Stamp, Position, _extent) = (emptyAt.Stamp, emptyAt.Position, -emptyAt.Serial);

    /// <summary>The number of values; 0 for the <see langword="default"/> handle.</summary>
    public int Length => (int)Math.Clamp(_extent, 0, int.MaxValue);

    internal long Stamp { get; }

    internal ArenaPosition Position { get; }

    internal ArenaMark EmptyAt => new(Stamp, Position, unchecked(-_extent));

    /// <inheritdoc/>
    public override string ToString() => $"ArenaSlice<{typeof(T).Name}>: {Length} items";
}
