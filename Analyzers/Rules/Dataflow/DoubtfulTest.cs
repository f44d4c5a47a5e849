namespace AllocGen.Analyzers.Dataflow;

/// <summary>
/// A test of something that the function computed, but the domain could not follow. It may be there to tell apart
/// the paths that reach it, so of the resources on which those paths differ, only what they all agree on is reported.
/// </summary>
internal sealed class DoubtfulTest
{
    private readonly Dictionary<History, (Status Status, int Count)> _agreed = [];
    private readonly HashSet<History> _differing = [];
    private int _arrivals;
    private bool _wasGuessed;
    private HashSet<History> _disputed = [];

    /// <summary>Records a path, and weakens what it knows if it has to guess the answer. Returns whether anything is in dispute.</summary>
    public bool Reach(State state, bool isGuess)
    {
        _arrivals++;
        _wasGuessed |= isGuess;
        foreach (Resource resource in state.Resources.FindAll(resource => !resource.IsContainer))
        {
            History history = state.HistoryOf(resource.Id);
            if (_agreed.TryGetValue(history, out (Status Status, int Count) seen) && seen.Status != resource.Status)
            {
                _differing.Add(history);
            }

            _agreed[history] = (resource.Status, seen.Count + 1);

            if (!isGuess || !_disputed.Contains(history)) continue;
            if (resource.Status == Status.Owned) state.Put(resource with { IsDoubtful = true });
            else if (resource.HasEnded || resource.Status == Status.Sent) state.Put(resource.Become(Status.Escaped));
        }

        return isGuess && _disputed.Count > 0;
    }

    /// <summary>Works out what the recorded paths differed on. Returns whether there is any, so that they must be walked again.</summary>
    public bool FindDisputes()
    {
        _disputed = [.. _differing, .. _agreed.Where(entry => entry.Value.Count < _arrivals).Select(entry => entry.Key)];
        return _wasGuessed && _disputed.Count > 0;
    }
}
