namespace AllocGen.Analyzers.Dataflow;

/// <summary>
/// The paths that have reached the start of one block. It keeps a fixed number apart, and past that only what they agree on.
/// </summary>
internal sealed class JoinPoint(Resumption? resumption)
{
    /// <summary>Past this many states, those that hold the same resources are joined.</summary>
    public const int MaxExactStates = 16;

    /// <summary>Past this many, all are joined.</summary>
    public const int MaxStates = 48;

    private readonly List<State> _seen = [];
    private List<State> _pending = [];
    private State? _joined;

    public Resumption? Resumption => resumption;

    public bool HasPending => _pending.Count > 0;

    /// <summary>Whether a further state would be joined with loss.</summary>
    public bool IsFull => _joined is not null || _seen.Count + _pending.Count >= MaxStates;

    public IReadOnlyList<State> Pending => _pending;

    public IEnumerable<State> States => _joined is null ? _seen.Concat(_pending) : _seen.Append(_joined);

    public void Add(State state, int maxExactStates)
    {
        if (_seen.Exists(old => Joins.Covers(old, state))) return;
        if (_joined is not null)
        {
            State before = _joined.Clone();
            Joins.Join(_joined, state);
            if (!HasPending && !Joins.Covers(before, _joined)) _pending.Add(_joined);
            return;
        }

        for (int i = 0; i < _pending.Count; i++)
        {
            if (Joins.Covers(_pending[i], state)) return;
            if (!Joins.Covers(state, _pending[i]) && !Joins.TryUnite(state, _pending[i])) continue;

            // The state has grown, and may now take in one that it did not before.
            _pending.RemoveAt(i);
            i = -1;
        }

        if (_seen.Count + _pending.Count >= maxExactStates)
        {
            TakeIn(state, _pending, other => Joins.HoldTheSame(state, other));
            TakeIn(state, _seen, other => Joins.HoldTheSame(state, other));
        }

        if (IsFull)
        {
            TakeIn(state, _pending, _ => true);
            _joined = state;
        }

        _pending.Add(state);
    }

    public List<State> Take()
    {
        List<State> states = _pending;
        _pending = [];
        if (_joined is null) _seen.AddRange(states);
        return states.ConvertAll(state => state.Clone());
    }

    private static void TakeIn(State state, List<State> others, Predicate<State> which)
    {
        foreach (State other in others.FindAll(which))
        {
            Joins.Join(state, other);
            others.Remove(other);
        }
    }
}
