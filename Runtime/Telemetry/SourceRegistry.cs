using System.Runtime.CompilerServices;

namespace AllocGen;

/// <summary>
/// The sources that the meter reads, held weakly. Adding or removing one costs the same, on average, however many there are.
/// </summary>
/// <remarks>A <see cref="ConditionalWeakTable{TKey, TValue}"/> that is nearly full copies itself for each removal and addition.</remarks>
internal sealed class SourceRegistry
{
    private const int FewEntries = 64;

    // Chains of entries by identity hash code, guarded by this object's monitor.
    private readonly Dictionary<int, Entry> _chains = [];
    private int _pruneAt = FewEntries;

    public void Add(IObserved source)
    {
        var entry = new Entry(new(source));
        int hash = RuntimeHelpers.GetHashCode(source);
        using (Uninterruptible.Lock(this))
        {
            if (_chains.Count >= _pruneAt) PruneCollected();
            _chains.TryGetValue(hash, out entry.Next);
            _chains[hash] = entry;
        }
    }

    /// <summary>It allocates nothing, so it cannot fail.</summary>
    public void Remove(IObserved source)
    {
        using (Uninterruptible.Lock(this))
        {
            Prune(RuntimeHelpers.GetHashCode(source), source);
        }
    }

    public List<IObserved> Snapshot()
    {
        var sources = new List<IObserved>();
        using (Uninterruptible.Lock(this))
        {
            foreach (KeyValuePair<int, Entry> chain in _chains)
            {
                for (Entry? entry = chain.Value; entry is not null; entry = entry.Next)
                {
                    if (entry.Source.TryGetTarget(out IObserved? source)) sources.Add(source);
                }
            }
        }

        return sources;
    }

    private void PruneCollected()
    {
        foreach (KeyValuePair<int, Entry> chain in _chains) Prune(chain.Key, unwanted: null);
        _pruneAt = Math.Max(_chains.Count * 2, FewEntries);
    }

    /// <summary>Drops a chain's collected sources and the one given. A dictionary allows both changes while it is enumerated.</summary>
    private void Prune(int hash, IObserved? unwanted)
    {
        if (!_chains.TryGetValue(hash, out Entry? first)) return;
        for (ref Entry? link = ref first; link is not null;)
        {
            if (link.Source.TryGetTarget(out IObserved? source) && source != unwanted)
            {
                link = ref link.Next;
            }
            else
            {
                link = link.Next;
            }
        }

        if (first is null)
        {
            _chains.Remove(hash);
        }
        else
        {
            _chains[hash] = first;
        }
    }

    private sealed class Entry(WeakReference<IObserved> source)
    {
        public readonly WeakReference<IObserved> Source = source;
        public Entry? Next;
    }
}
