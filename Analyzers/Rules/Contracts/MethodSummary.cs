using System.Collections.Concurrent;

namespace AllocGen.Analyzers.Contracts;

/// <summary>All that a caller needs to know of a call. Attributes, known APIs and inference all come down to one of these.</summary>
internal sealed class MethodSummary(IReadOnlyList<Outcome> outcomes, IReadOnlyDictionary<AccessPath, Events> events)
{
    /// <summary>A set of outcomes must fit the bits of a number.</summary>
    public const int MaxOutcomes = 12;

    /// <summary>Where inference starts for a recursive method: it has no way to end.</summary>
    public static readonly MethodSummary NeverEnds = new([], new Dictionary<AccessPath, Events>()) { IsInferred = true };

    private ConcurrentDictionary<(int Feasible, bool CanLearnFields), List<Outcome>>? _choices;

    public IReadOnlyList<Outcome> Outcomes => outcomes;

    /// <summary>What may happen to each input, on any path.</summary>
    public IReadOnlyDictionary<AccessPath, Events> Events => events;

    /// <summary>Whether it was worked out from the body.</summary>
    public bool IsInferred { get; init; }

    /// <summary>Whether the outcomes are those of the task that the call returns.</summary>
    public bool IsAsync { get; init; }

    /// <summary>Whether the call starts work for which it returns no task.</summary>
    public bool IsDetached { get; init; }

    /// <summary>Whether the body tests some flag that the preconditions do not show.</summary>
    public bool TestsHiddenFlags { get; init; }

    /// <summary>The arguments that a known API puts in a collection, unless it throws.</summary>
    public List<AccessPath> Inserted { get; init; } = [];

    /// <summary>The arguments that are lent only because an unmarked signature says so.</summary>
    public IReadOnlyCollection<AccessPath> AssumedLent { get; init; } = [];

    /// <summary>The outcomes between which a caller's path has to fork, given those that its arguments allow.</summary>
    /// <param name="feasible">A bit for each outcome.</param>
    /// <param name="canLearnFields">
    /// Whether the caller can fork on the flags in its arguments' fields, and pass that on to its own callers.
    /// </param>
    public List<Outcome> Choose(int feasible, bool canLearnFields) =>
        LazyInitializer.EnsureInitialized(ref _choices)!.GetOrAdd((feasible, canLearnFields), key =>
        {
            List<Outcome> chosen = [.. outcomes.Where((_, index) => (key.Feasible & (1 << index)) != 0)];
            bool isExact = !IsInferred && chosen.TrueForAll(outcome => outcome.Preconditions.Count == 0);
            return isExact ? chosen : OutcomeGroups.Of(chosen, TestsHiddenFlags, key.CanLearnFields);
        });

    /// <summary>Whether the call does no more than look at an input and all that it holds.</summary>
    public bool OnlyReads(AccessPath input)
    {
        const Events Harmless = Values.Events.Read | Values.Events.ReadLate | Values.Events.Revisited
            | Values.Events.Written | Values.Events.Mutated | Values.Events.Measured;
        return events.All(entry => !IsPart(entry.Key) || (entry.Value & ~Harmless) == 0) && outcomes.All(outcome =>
            outcome.Effects.All(effect => !IsPart(effect.Key) || effect.Value <= Effect.Use)
            && outcome.Stores.All(store => !IsPart(store.Key) && (store.Value.IsView || !IsPart(store.Value.Path))));

        bool IsPart(AccessPath? path) => path is not null && (path.Equals(input) || IsPart(path.Parent));
    }

    /// <summary>Whether the call may read an input, or something that it holds, or pass it to code that may.</summary>
    public bool Uses(AccessPath input) =>
        (EventsOf(input) & (Values.Events.Read | Values.Events.Escaped | Values.Events.Revisited)) != 0
        || outcomes.Any(outcome => outcome.Effects.Any(effect => effect.Value == Effect.Use && input.Equals(effect.Key.Parent)));

    public Events EventsOf(AccessPath input) => events.TryGetValue(input, out Events found) ? found : Values.Events.None;

    public override string ToString() => string.Join(
        "\n",
        outcomes.Select(outcome => outcome.ToString())
            .Concat(events.Select(entry => $"{entry.Key}: {entry.Value}"))
            .OrderBy(line => line, StringComparer.Ordinal));
}
