namespace AllocGen.Analyzers.Contracts;

/// <summary>Keeps a summary small, since each of its outcomes may fork the paths of every caller.</summary>
internal static class OutcomeReduction
{
    public static List<Outcome> Of(List<Outcome> outcomes, bool testsHiddenFlags)
    {
        List<Outcome> returning = DropNeedlessPreconditions(outcomes.FindAll(outcome => outcome.Returns), testsHiddenFlags);
        if (returning.Count >= MethodSummary.MaxOutcomes)
        {
            returning =
                [.. returning.GroupBy(outcome => outcome.DescribeActions()).Select(same => OutcomeJoin.Of([.. same], testsHiddenFlags))];
        }

        if (returning.Count >= MethodSummary.MaxOutcomes) returning = OutcomeGroups.Of(returning, testsHiddenFlags);
        if (returning.Count >= MethodSummary.MaxOutcomes) returning = [OutcomeJoin.Of(returning, testsHiddenFlags: true)];

        // A caller needs to know only that the call can throw, and what is certain if it does.
        List<Outcome> throwing = outcomes.FindAll(outcome => !outcome.Returns);
        return throwing.Count == 0 ? returning : [.. returning, OutcomeJoin.Of(throwing, testsHiddenFlags: true)];
    }

    // A precondition is needed if it tells two outcomes apart that act differently. Of the others, what all agree on is kept.
    private static List<Outcome> DropNeedlessPreconditions(List<Outcome> outcomes, bool testsHiddenFlags)
    {
        if (outcomes.Count < 2) return outcomes;
        List<List<Outcome>> kinds = [.. outcomes.GroupBy(outcome => outcome.DescribeActions()).Select(same => same.ToList())];
        List<AccessPath> needed =
            [.. outcomes.SelectMany(outcome => outcome.Preconditions.Keys).Distinct().Where(input => TellsApart(input, kinds))];
        return
        [
            .. from kind in kinds
               from alike in kind.GroupBy(outcome => string.Join(" ", needed.Select(input => RangeOf(input, outcome))))
               select OutcomeJoin.Of([.. alike], testsHiddenFlags),
        ];
    }

    private static bool TellsApart(AccessPath input, List<List<Outcome>> kinds)
    {
        List<HashSet<Value>> ranges = kinds.ConvertAll(kind => new HashSet<Value>(kind.Select(outcome => RangeOf(input, outcome))));
        return ranges.Exists(own => ranges.Exists(other => !own.SetEquals(other) && own.Any(range => other.Any(range.Excludes))));
    }

    private static Value RangeOf(AccessPath input, Outcome outcome) =>
        outcome.Preconditions.TryGetValue(input, out Value range) ? range : default;
}
