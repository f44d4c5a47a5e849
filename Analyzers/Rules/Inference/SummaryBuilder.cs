namespace AllocGen.Analyzers.Inference;

/// <summary>Makes a function's summary from the states in which its walk ended.</summary>
internal static class SummaryBuilder
{
    public static MethodSummary Build(FunctionBuilder function, FunctionLowering lowering, bool isIterator)
    {
        List<Outcome> outcomes = function.Checkers.Signature.Exits.ConvertAll(exit =>
            new OutcomeBuilder(exit.State, exit.Thrown).Build(function.Result, lowering.Outputs));
        Dictionary<AccessPath, Events> events = EventsOf(function.Objects, HasModes(function) ? Events.Written : Events.None);
        bool testsHiddenFlags = function.Conditions.TestsHiddenFlags;
        return new(
            isIterator ? [Deferred(outcomes, events, function.Checkers.Sequences.Yield)] : OutcomeReduction.Of(outcomes, testsHiddenFlags),
            events)
        {
            IsInferred = true,
            IsAsync = function.Method is { IsAsync: true } && !isIterator,
            TestsHiddenFlags = testsHiddenFlags,
            AssumedLent = [.. function.Objects.All.Where(input => input.History.AssumedLent.Count > 0)
                .Select(input => input.Path)
                .OfType<AccessPath>()],
        };
    }

    // Where a caller chooses the path with a flag, one path may write and another not. The summary does not say which.
    private static bool HasModes(FunctionBuilder function) =>
        function.Method is { } method && method.Parameters.Any(parameter => parameter.Type.IsFlag()
            && function.Objects.All.Any(input => input.TestedIn > 0 && AccessPath.Parameter(parameter).Equals(input.Path)));

    private static Dictionary<AccessPath, Events> EventsOf(ObjectTable objects, Events unsure)
    {
        var events = new Dictionary<AccessPath, Events>();
        foreach (AbstractObject input in objects.All)
        {
            if (input is not { Path: { } path, Type.IsScalar: false } || HasEscapedWhole(input.Parent)) continue;

            // Whether a field is used depends on the others, so each outcome says that for itself.
            bool isNamed = path.Parent is null || path.Parent.Equals(AccessPath.Captured);
            Events leftOut = isNamed ? unsure : Events.Read | Events.Written;

            // An object's own work may be waited for by means that only its other members show.
            if (!isNamed && path.Root.Position <= 0) leftOut |= Events.ReadLate;
            Events heard = input.History.Events & Events.Summarized & ~leftOut;
            if (heard != Events.None) events[path] = heard;
        }

        return events;
    }

    private static bool HasEscapedWhole(AbstractObject? whole) =>
        whole is not null && (whole.History.Has(Events.Escaped) || HasEscapedWhole(whole.Parent));

    // An iterator runs later, if at all. Until then it holds views of what it reads, and nothing is known of what else it does.
    private static Outcome Deferred(List<Outcome> outcomes, Dictionary<AccessPath, Events> events, Yield yield)
    {
        IEnumerable<AccessPath?> touched = outcomes.SelectMany(outcome =>
            outcome.Effects.Where(effect => effect.Value > Effect.Use).Select(effect => effect.Key)
            .Concat(outcome.Stores.Where(store => !store.Value.IsView).SelectMany(store => (AccessPath[])[store.Key, store.Value.Path!])));
        foreach (AccessPath? path in touched)
        {
            if (path is { IsNew: false } && path.Field?.IsItem != true && !path.Equals(AccessPath.Result)) events[path] = Events.Escaped;
        }

        var deferred = new Outcome();
        AccessPath sequence = deferred.Create(AccessPath.Result, new(Protocol.Sequence, Status.Foreign) { Yield = yield }).Path!;
        foreach (AccessPath read in events.Keys.Where(path => path.Position > 0 && events[path].HasFlag(Events.Read)))
        {
            deferred.Stores[sequence.Append(Field.Item($"view {read}"))] = Shape.ViewOf(read);
        }

        return deferred;
    }
}
