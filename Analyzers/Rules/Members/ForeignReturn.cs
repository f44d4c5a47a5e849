namespace AllocGen.Analyzers.Members;

/// <summary>Finds a method that always returns the array in a field, though another member may put a plain array there.</summary>
internal static class ForeignReturn
{
    public static IEnumerable<Diagnostic> Check(IMethodSymbol method, MemberResult result, Engine engine, CancellationToken cancellation)
    {
        if (result.Endings.Count == 0) yield break;

        // The callers of any other method may know which kind of array the field holds. So may all, if the type has a flag.
        if (method.DeclaredAccessibility != Accessibility.Public && !method.IsOfDisposePattern()) yield break;
        if (engine.Types.StorageOf(method.ContainingType).Any(storage => KnownTypes.TypeOf(storage).IsFlag())) yield break;
        foreach (KeyValuePair<AccessPath, ProgramPoint> ending in result.Endings)
        {
            if (!AccessPath.This.Equals(ending.Key.Parent) || ending.Key.Field?.Symbol is not { } field) continue;
            if (!IsAlwaysReturned(ending.Key, result.Summary)) continue;
            if (new Mentions(engine).UseOf(field, cancellation)?.GivenPlainArrayAt is not { } plain) continue;
            yield return Findings.Describe(RentalMistakes.ForeignReturned, field.Name, Names.Locate(ending.Value.Syntax), plain);
        }
    }

    private static bool IsAlwaysReturned(AccessPath field, MethodSummary summary)
    {
        List<Outcome> holding = [.. summary.Outcomes.Where(outcome => outcome.Returns && !outcome.Lacks(field))];
        return holding.Count > 0 && holding.TrueForAll(outcome => outcome.EffectOn(field) == Effect.Return);
    }
}
