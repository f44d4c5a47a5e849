namespace AllocGen.Analyzers.Checkers;

/// <summary>Looks for what has ended in the places that outlive the function: its results, fields and collections.</summary>
internal sealed class OutlivingChecker(Findings findings)
{
    [Flags]
    private enum Route { None = 0, Result = 1, Collection = 2, Callee = 4, Holder = 8, Object = 16, Sent = 32 }

    /// <summary>Checks a result or an <see langword="out"/> argument, once all finally blocks have run.</summary>
    public void CheckResult(State state, Binding? result)
    {
        if (result is not null) Visit(state, result, Route.Result, null, []);
    }

    /// <summary>Checks what is left in objects that the caller can reach. While the function goes on, a field may yet be cleared.</summary>
    public void CheckInputs(State state, bool itemsOnly)
    {
        List<Binding> kept = state.Bindings.FindAll(binding =>
            binding is { Slot: null, Value.Refers: true } && (binding.IsItem || !itemsOnly)
            && state.Objects[binding.Owner] is { Path: not null } owner && owner != state.Objects.Background);
        foreach (Binding binding in kept) Visit(state, binding, Route.None, null, []);
    }

    /// <summary>Checks the views in a collection that is about to be read.</summary>
    public void CheckItems(State state, Value collection)
    {
        if (state.Held(collection) is not { Protocol: Protocol.Collection or Protocol.Sequence }) return;
        foreach (Binding item in state.ItemsOf(collection.Id))
        {
            if (item.Value.Kind == ValueKind.View) Visit(state, item, Route.None, null, []);
        }
    }

    private static bool IsAddressField(State state, Binding binding) =>
        binding.IsField && state.Objects.FieldAt(binding.FieldNumber).Symbol is { } field && KnownTypes.TypeOf(field).IsAddress();

    private static Mistake InPlace(Route route) =>
        route.HasFlag(Route.Result) ? Mistakes.InResult
        : route.HasFlag(Route.Callee) ? Mistakes.InCallee
        : route.HasFlag(Route.Collection) ? Mistakes.InCollection
        : Mistakes.InField;

    private static Mistake? OfView(Resource ended, Route route, ProgramPoint point)
    {
        // A handle that is left in a field throws when it is used, and an arena is usually reset with some still about.
        if (ended.Protocol == Protocol.Allocation) return route.HasFlag(Route.Result) ? Mistakes.ViewOutlivesScope : null;
        if (!route.HasFlag(Route.Result) || (route & (Route.Callee | Route.Object)) != 0 || !point.IsPlainView) return InPlace(route);
        return ended.Protocol == Protocol.Map ? Mistakes.ViewOutlivesMap : Mistakes.ViewOutlivesReference;
    }

    private static Mistake? OfOwner(Resource ended, Route route)
    {
        if (route.HasFlag(Route.Sent)) return Mistakes.HolderSent;

        // Code that ends what a field holds knows that the field is then empty.
        bool isCleanup = ended.Change!.IsCleanup;
        if (ended.Change.IsInStorage && !(isCleanup && route.HasFlag(Route.Result))) return null;
        return ended.Protocol switch
        {
            Protocol.Reference when isCleanup && !route.HasFlag(Route.Callee) => Mistakes.HandedOverUnderCleanup,
            Protocol.Map => isCleanup ? Mistakes.MapHandedOver : null,
            Protocol.Reference => route == Route.Result ? null : InPlace(route),
            Protocol.Array => InPlace(route),
            _ => (route & (Route.Result | Route.Collection)) == 0 ? null : InPlace(route),
        };
    }

    private void Visit(State state, Binding binding, Route route, ProgramPoint? outer, HashSet<int> visited)
    {
        if (!binding.Value.Refers || state.Find(binding.Value.Id) is not { } resource) return;

        // An address in an array was good only while that was pinned, so code that leaves one in a field sets it again before use.
        if (resource.Protocol == Protocol.Array && IsAddressField(state, binding)) return;
        ProgramPoint? point = route.HasFlag(Route.Sent) ? outer : binding.Point ?? outer;
        route |= (binding.IsItem ? Route.Collection : Route.None) | (point?.IsInCallee == true ? Route.Callee : Route.None);
        if (resource.IsContainer)
        {
            if (binding.Value.Kind == ValueKind.View || !visited.Add(resource.Id)) return;
            bool isObject = resource.Protocol is not (Protocol.Collection or Protocol.Task) && !state.Objects[resource.Id].IsValueLike;
            route |= isObject ? Route.Holder | Route.Object : Route.Holder;
            if (binding.IsItem && state.HistoryOf(resource.Id).IsSent) route |= Route.Sent;
            foreach (Binding part in state.PartsOf(resource.Id)) Visit(state, part, route, point, visited);
        }
        else if (point is not null
            && resource is { Status: Status.Ended, Change: not null, Protocol: not (Protocol.None or Protocol.Scope or Protocol.Mark) })
        {
            Mistake? mistake = binding.Value.Kind == ValueKind.View ? OfView(resource, route, point) : OfOwner(resource, route);
            if (mistake is not null)
            {
                findings.Add(state, mistake, resource, point, resource.Change);
            }
            else if (resource.Protocol == Protocol.Array && binding.IsField && route == Route.None)
            {
                CheckLeftInField(state, binding, resource);
            }
        }
    }

    // The array that this call leaves in the field is the one that the next call finds there.
    private void CheckLeftInField(State state, Binding binding, Resource array)
    {
        if (state.Objects.Child(state.Objects[binding.Owner], state.Objects.FieldAt(binding.FieldNumber), array.Origin) is not { } found)
        {
            return;
        }

        Finding finding = Findings.About(state, RentalMistakes.LeftInField, array, array.Change!, null)!;
        findings.Add(finding with { Proviso = () => found.History.Has(Events.Read) });
    }
}
