namespace AllocGen.Analyzers.Flow;

/// <summary>The paths that have reached the start of one block. It keeps a fixed number apart, and past that only what they agree on.</summary>
internal sealed class Junction(Resumption? resumption)
{
    public const int Budget = 48;

    private readonly List<State> seen = [];
    private List<State> pending = [];
    private State? summary;

    public Resumption? Resumption => resumption;

    public bool HasPending => pending.Count > 0;

    /// <summary>Whether a further state would be merged with loss.</summary>
    public bool IsFull => summary is not null || seen.Count + pending.Count >= Budget;

    public IReadOnlyList<State> Pending => pending;

    public void Add(State state)
    {
        if (seen.Exists(old => Merging.Covers(old, state))) return;
        if (summary is not null)
        {
            if (Merging.KeepCommon(summary, state) && !HasPending) pending.Add(summary);
            return;
        }

        for (var i = 0; i < pending.Count; i++)
        {
            if (Merging.Covers(pending[i], state)) return;
            if (!Merging.Covers(state, pending[i]) && !Merging.TryUnite(state, pending[i])) continue;

            // The state has grown, and may now take in one that it did not before.
            pending.RemoveAt(i);
            i = -1;
        }

        if (IsFull)
        {
            foreach (var other in pending) Merging.KeepCommon(state, other);
            pending.Clear();
            summary = state;
        }

        pending.Add(state);
    }

    public List<State> Take()
    {
        var states = pending;
        pending = [];
        if (summary is null) seen.AddRange(states);
        return states.ConvertAll(state => state.Clone());
    }
}
