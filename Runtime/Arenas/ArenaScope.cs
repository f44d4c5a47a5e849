namespace AllocGen;

/// <summary>A part of an arena's life, begun by <see cref="Arena.Scope"/>, whose allocations are dropped together.</summary>
public readonly struct ArenaScope : IDisposable
{
    private readonly Arena? _arena;
    private readonly ArenaMark _start;

    internal ArenaScope(Arena arena, ArenaMark start) => (_arena, _start) = (arena, start);

    /// <summary>Resets the arena to where the scope began, unless that point is gone or the scope was disposed already.</summary>
    public void Dispose() => _arena?.EndScope(_start);
}
