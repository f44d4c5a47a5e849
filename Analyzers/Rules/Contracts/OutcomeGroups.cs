namespace AllocGen.Analyzers.Contracts;

/// <summary>A caller can act on which way a call ended only if something tells it. Outcomes that it cannot tell apart are joined.</summary>
internal static class OutcomeGroups
{
    public static List<Outcome> Of(List<Outcome> outcomes, bool testsHiddenFlags, bool canLearnFields = false)
    {
        var groups = new List<List<Outcome>>();
        foreach (Outcome outcome in outcomes)
        {
            List<List<Outcome>> alike = groups.FindAll(group =>
                group.Exists(other => !CanTellApart(outcome, other) && !(canLearnFields && DifferInField(outcome, other))));
            groups.RemoveAll(alike.Contains);
            groups.Add([.. alike.SelectMany(group => group), outcome]);
        }

        List<Outcome> joined = groups.ConvertAll(group => OutcomeJoin.Of(group, testsHiddenFlags));
        return joined.ConvertAll(outcome => DoubtWhatNoFlagAnnounces(outcome, joined));
    }

    private static bool CanTellApart(Outcome first, Outcome second)
    {
        if (!first.Returns || !second.Returns) return first.Returns != second.Returns;
        return DifferInFlag(first, second)
            || Visible(first, second).Any(place => HasOnly(first, second, place) || HasOnly(second, first, place))
            || (CountOwned(first) != CountOwned(second) && first.Preconditions.Keys.Any(input => DifferInPresence(first, second, input)));
    }

    // One object's flag says whether it has ended what it holds, as in a Dispose that can be called twice.
    private static bool DifferInField(Outcome first, Outcome second) =>
        first.Effects.Concat(second.Effects).All(effect => effect.Key.Parent is not null || effect.Value <= Effect.Use)
        && first.Effects.Values.Any(effect => effect >= Effect.Dispose) != second.Effects.Values.Any(effect => effect >= Effect.Dispose)
        && first.Preconditions.Any(needed =>
            needed.Key.Field?.Type.IsScalar == true && second.Preconditions.TryGetValue(needed.Key, out Value other)
                && other.Excludes(needed.Value));

    private static bool DifferInFlag(Outcome first, Outcome second) =>
        Visible(first, second).Any(place => first.ShapeAt(place).Range.Excludes(second.ShapeAt(place).Range));

    private static bool HasOnly(Outcome having, Outcome lacking, AccessPath place) =>
        having.ShapeAt(place) is { Kind: ShapeKind.New, IsView: false } && lacking.ShapeAt(place).Range.IsAbsent;

    private static bool DifferInPresence(Outcome first, Outcome second, AccessPath input) =>
        first.Lacks(input) != second.Lacks(input) && second.Preconditions.ContainsKey(input);

    private static int CountOwned(Outcome outcome) => outcome.Created.Values.Count(made => made.Status == Status.Owned);

    // The result, the ref and out arguments, and the fields of the new objects in those.
    private static IEnumerable<AccessPath> Visible(Outcome first, Outcome second) =>
        first.Stores.Keys.Concat(second.Stores.Keys).Where(IsVisible);

    private static bool IsVisible(AccessPath place) => place.Root.Home is { } home ? IsVisible(home) : place.Parent is null;

    // Where a result has something to end only sometimes, callers may know when by other means than a test of the result.
    private static Outcome DoubtWhatNoFlagAnnounces(Outcome outcome, List<Outcome> all)
    {
        List<AccessPath> doubtful =
        [
            .. from made in outcome.Created
               where made.Value.Status == Status.Owned && IsVisible(made.Key.Home!)
               where !(made.Value.Protocol == Protocol.Reference && made.Key.Home!.Equals(AccessPath.Result))
               where all.Exists(other => other.Returns && !other.Created.ContainsKey(made.Key) && !DifferInFlag(outcome, other))
               select made.Key,
        ];
        if (doubtful.Count == 0) return outcome;
        Outcome copy = outcome.Clone();
        foreach (AccessPath root in doubtful) copy.Created[root] = copy.Created[root] with { IsDoubtful = true };
        return copy;
    }
}
