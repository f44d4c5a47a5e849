namespace AllocGen.Analyzers.Members;

/// <summary>Compares a visible method's summary with what its signature tells callers in other assemblies.</summary>
internal static class MissingAttributes
{
    public static IEnumerable<Diagnostic> Check(IMethodSymbol method, MethodSummary summary, SummaryProvider summaries)
    {
        bool returnsReference = summaries.Types.IsReference(method.ReturnType.Delivered() ?? method.ReturnType);
        if (!returnsReference && !method.Parameters.Any(parameter => summaries.Types.IsReference(parameter.Type))) yield break;
        if (method.MethodKind != MethodKind.Ordinary || !method.IsVisibleOutside() || !summaries.CanInfer(method) || method.Bases().Any())
        {
            yield break;
        }

        List<Outcome> outcomes = [.. summary.Outcomes.Where(outcome => outcome.Returns)];
        if (outcomes.Count == 0) yield break;
        if (returnsReference && IsBorrowed(outcomes, AccessPath.Result, method))
        {
            yield return Suggest(
                method, OwnershipMarks.Borrowed, "returns a reference that stays someone else's", "mark the result [return: Borrowed]");
        }

        foreach (IParameterSymbol parameter in method.Parameters.Where(parameter => summaries.Types.IsReference(parameter.Type)))
        {
            if (Needed(parameter, summary, outcomes) is not { } needed || parameter.Marks().HasAny(needed.Mark)) continue;
            yield return Suggest(parameter, needed.Mark, needed.Deed, $"mark it {needed.Mark.Spelling()}");
        }
    }

    private static (OwnershipMarks Mark, string Deed)? Needed(IParameterSymbol parameter, MethodSummary summary, List<Outcome> outcomes)
    {
        AccessPath path = AccessPath.Parameter(parameter);
        if (parameter.RefKind == RefKind.Out)
        {
            return IsBorrowed(outcomes, path, (IMethodSymbol)parameter.ContainingSymbol)
                ? (OwnershipMarks.Borrowed, "is given a reference that stays someone else's")
                : null;
        }

        List<Outcome> relevant = outcomes.FindAll(outcome => !outcome.Lacks(path));
        if (parameter.RefKind != RefKind.Ref && !parameter.Marks().HasAny(OwnershipMarks.Consumes)
            && relevant.Exists(outcome => Takes(outcome, path)))
        {
            if (relevant.TrueForAll(outcome => Takes(outcome, path))) return (OwnershipMarks.Consumes, "is taken over");
            foreach (bool result in (bool[])[true, false])
            {
                if (!relevant.TrueForAll(outcome => outcome.ShapeAt(AccessPath.Result).Range.Truth == (Takes(outcome, path) == result)))
                {
                    continue;
                }

                return (
                    result ? OwnershipMarks.ConsumesWhenTrue : OwnershipMarks.ConsumesWhenFalse,
                    $"is taken over when the method returns {(result ? "true" : "false")}");
            }
        }

        return summary.EventsOf(path).HasFlag(Events.Written) ? (OwnershipMarks.Writable, "is written") : null;
    }

    // In a field, or inside a new result, it is kept as surely as in a collection.
    private static bool Takes(Outcome outcome, AccessPath argument) =>
        outcome.Takes(argument) || outcome.Stores.Any(store => store.Key.Parent is not null && store.Value == Shape.Input(argument));

    private static bool IsBorrowed(List<Outcome> outcomes, AccessPath place, IMethodSymbol method)
    {
        if (place.Equals(AccessPath.Result) && method.RefKind != RefKind.None) return false;
        List<Outcome> giving =
            outcomes.FindAll(outcome => outcome.ShapeAt(place).Kind != ShapeKind.Constant && outcome.Stores.ContainsKey(place));
        return giving.Count > 0 && giving.TrueForAll(outcome => outcome.Stores[place] switch
        {
            // What is no longer where it was found has been given up.
            { Kind: ShapeKind.Input, Path: { } input } => input.Parent is null
                ? input.Position > 0 && !method.Parameters[input.Position - 1].Marks().HasAny(OwnershipMarks.Consumes)
                : !outcome.Stores.ContainsKey(input),
            { Kind: ShapeKind.New } made => outcome.Stores.Count(store => store.Value == made) > 1,
            { Kind: ShapeKind.Item } => true,
            _ => false,
        });
    }

    private static Diagnostic Suggest(ISymbol target, OwnershipMarks mark, string deed, string remedy) => Findings.Describe(
        new(OwnershipRules.MissingAttribute, $"{deed}, which callers in other assemblies cannot see", remedy),
        target.Name,
        target.Locations[0],
        null,
        new() { Attribute = mark.Names() });
}
