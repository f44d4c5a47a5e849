namespace AllocGen.Analyzers.Members;

/// <summary>Runs a type's <c>Dispose</c> on what another of its methods, or <c>Dispose</c> itself, leaves behind.</summary>
internal static class RepeatedDisposal
{
    public static IEnumerable<Diagnostic> Check(IMethodSymbol method, MemberResult first, Engine engine, CancellationToken cancellation)
    {
        // Every copy of a struct has its own flags, so no guard could help one.
        if (method is not { IsStatic: false, ContainingType.TypeKind: TypeKind.Class } || first.Endings.Count == 0) yield break;
        if (!IsDisposal(method) && !IsOtherEntryPoint(method)) yield break;

        IMethodSymbol? dispose = IsDisposal(method)
            ? method
            : method.ContainingType.GetMembers().OfType<IMethodSymbol>().FirstOrDefault(IsDisposal);
        if (dispose is null) yield break;

        MemberResult second = engine.Analyze(dispose, null, cancellation);
        foreach (KeyValuePair<AccessPath, ProgramPoint> ending in first.Endings)
        {
            AccessPath field = ending.Key;
            if (!AccessPath.This.Equals(field.Parent) || !second.Endings.TryGetValue(field, out ProgramPoint? again)) continue;
            Outcome? repeated =
                first.Summary.Outcomes.FirstOrDefault(outcome => IsRepeated(outcome, field, second.Summary, method.Is(dispose)));
            if (repeated is null) continue;
            Mistake mistake = repeated.EffectOn(field) == Effect.Return
                ? RentalMistakes.ReturnedAgainByDispose
                : Mistakes.EndedAgainByDispose;
            yield return Findings.Describe(
                mistake, field.Field!.Symbol!.Name, Names.Locate(ending.Value.Syntax), Names.Locate(again.Syntax));
        }
    }

    // A stream's own Dispose calls the one with a flag each time.
    private static bool IsDisposal(IMethodSymbol method) =>
        method.IsDispose() || (method.IsDisposeWithFlag() && method.OverriddenMethod?.ContainingType.IsFramework() == true);

    private static bool IsOtherEntryPoint(IMethodSymbol method) =>
        method is { MethodKind: MethodKind.Ordinary, DeclaredAccessibility: not Accessibility.Private } && !method.IsOfDisposePattern();

    private static bool IsRepeated(Outcome first, AccessPath field, MethodSummary dispose, bool isSameMethod)
    {
        Effect effect = first.EffectOn(field);
        if (!first.Returns || effect is not (Effect.Release or Effect.Return) || first.Stores.ContainsKey(field)) return false;

        // A reference that is released twice throws and harms nothing. That is a mistake in a type that notes that it was disposed.
        bool notesDisposal = first.Stores.Any(store => AccessPath.This.Equals(store.Key.Parent) && store.Value.Range.Truth is not null);
        if (effect == Effect.Release && !(isSameMethod && notesDisposal)) return false;
        List<Outcome> possible = [.. dispose.Outcomes.Where(second =>
            second.Returns && second.Preconditions.All(needed => !After(first, needed.Key).Excludes(needed.Value)))];
        return possible.Count > 0 && possible.TrueForAll(second => second.EffectOn(field) == effect);
    }

    private static Value After(Outcome outcome, AccessPath path)
    {
        if (outcome.Stores.TryGetValue(path, out Shape stored)) return stored.Range;
        if (outcome.EffectOn(path) is Effect.Release or Effect.Return)
        {
            return outcome.EffectOn(path) == Effect.Release ? Value.Dead : Value.Present;
        }

        return outcome.Preconditions.TryGetValue(path, out Value range) ? range : default;
    }
}
