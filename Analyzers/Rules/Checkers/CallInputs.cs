namespace AllocGen.Analyzers.Checkers;

/// <summary>The values that a summary's paths name at one call, as they were before it.</summary>
internal sealed class CallInputs(CallSite call, State state)
{
    private Dictionary<AccessPath, Value>? _parts;

    public Value this[AccessPath path]
    {
        get
        {
            if (path.Parent is null) return Root(path);
            if (path.Parent.Equals(AccessPath.Captured) && call.Captured?.TryGetValue(path.Field!.Key, out Slot? variable) == true)
            {
                return state[variable];
            }

            _parts ??= [];
            return _parts.TryGetValue(path, out Value part) ? part : _parts[path] = state.Load(this[path.Parent], path.Field!, call.Point);
        }
    }

    /// <summary>Reads now what the outcomes will need, since they change the state.</summary>
    public void ReadAll(List<Outcome> outcomes)
    {
        if (!call.Summary.IsInferred) return;
        foreach (AccessPath path in call.Summary.Events.Keys) Read(path);
        foreach (Outcome outcome in outcomes)
        {
            foreach (AccessPath path in outcome.Effects.Keys) Read(path);
            foreach (NewObject made in outcome.Created.Values) Read(made.GroupOf);
            foreach (KeyValuePair<AccessPath, Shape> store in outcome.Stores)
            {
                Read(store.Key.Parent);
                Read(store.Value.Path);
            }
        }
    }

    public CallArgument? ArgumentOf(AccessPath path) =>
        path.Root.Position is >= 0 and int position && position < call.Arguments.Length ? call.Arguments[position] : null;

    public ProgramPoint PointOf(AccessPath path) =>
        ArgumentOf(path) is not { } argument ? call.Point : path.Parent is null ? argument.Point : argument.PartPoint;

    public bool IsSpan(AccessPath path) => ArgumentOf(path)?.IsSpan == true;

    private void Read(AccessPath? path)
    {
        if (path is { IsNew: false, Parent: not null }) _ = this[path];
    }

    private Value Root(AccessPath root)
    {
        if (root.Position >= 0) return ArgumentOf(root) is { } argument ? state[argument.Slot] : default;
        return root.Equals(AccessPath.Result) ? default : state.Objects.Root(root, call.Point, StaticType.Any).Value;
    }
}
