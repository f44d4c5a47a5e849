using System.Diagnostics;

namespace AllocGen;

/// <summary>
/// A checked handle to a value in an arena, read with <see cref="Arena.Get{T}(ArenaRef{T})"/>.
/// It is unmanaged, so it can be stored in the arena.
/// </summary>
/// <typeparam name="T">The type of the value. Unconstrained, so that a node can hold handles to nodes of its own type.</typeparam>
[DebuggerDisplay("{ToString(),nq}")]
public readonly struct ArenaRef<T>
{
    internal ArenaRef(long stamp, ArenaPosition position) => (Stamp, Position) = (stamp, position);

    /// <summary>Whether this is the <see langword="default"/> handle, which refers to nothing.</summary>
    public bool IsNull => Stamp == 0;

    internal long Stamp { get; }

    internal ArenaPosition Position { get; }

    /// <inheritdoc/>
    public override string ToString() => $"ArenaRef<{typeof(T).Name}>: " + (IsNull ? "null" : $"at {Position.Stretch}:{Position.Offset}");
}
