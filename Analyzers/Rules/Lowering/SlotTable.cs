using AllocGen.Analyzers.Flow;
using Microsoft.CodeAnalysis.FlowAnalysis;

namespace AllocGen.Analyzers.Lowering;

/// <summary>Gives out the slots of one function.</summary>
internal sealed class SlotTable
{
    private readonly Dictionary<ISymbol, Slot> variables = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<ISymbol, List<Slot>> dependents = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<string, Slot> paths = [];
    private readonly Dictionary<object, Slot> unnamed = [];
    private readonly List<Slot> temporaries = [];

    public List<Slot> All { get; } = [Slot.None];

    /// <summary>What any call might replace: a reference or map in a field, and a value just assigned to one.</summary>
    public List<Slot> Replaceable { get; } = [];

    public int TemporariesInUse { get; set; }

    public Slot Temporary()
    {
        if (TemporariesInUse == temporaries.Count) temporaries.Add(new(-1 - temporaries.Count));
        return temporaries[TemporariesInUse++];
    }

    public Slot Pinned() => Add(new(All.Count) { IsPinned = true });

    public Slot Declare(ISymbol variable, ITypeSymbol type) =>
        variables[variable] = Add(new(All.Count) { IsVariable = true, Domain = DomainOf(type, null) });

    /// <summary>The slot of a local or parameter that only this function changes.</summary>
    public Slot? Variable(ISymbol? variable) => variable is not null && variables.TryGetValue(variable, out var slot) ? slot : null;

    public Slot Capture(CaptureId id) => unnamed.TryGetValue(id, out var slot) ? slot : unnamed[id] = Add(new(All.Count));

    /// <summary>A slot for a truth about a piece of syntax.</summary>
    public Slot Flag(SyntaxNode owner) =>
        unnamed.TryGetValue(owner, out var slot) ? slot : unnamed[owner] = Add(new(All.Count) { Domain = Value.Between(0, 1) });

    public Slot For(AccessPath path, ITypeSymbol? type)
    {
        if (paths.TryGetValue(path.Key, out var slot)) return slot;
        slot = paths[path.Key] = Add(new(All.Count) { IsVolatile = path.IsVolatile, Domain = DomainOf(type, path.Symbols.LastOrDefault()) });
        foreach (var symbol in path.Symbols) DependentsOf(symbol).Add(slot);
        if (path.IsReplaceable && type.ValueFamily().IsOwnable()) Replaceable.Add(slot);
        return slot;
    }

    /// <summary>
    /// The value that this function last put in a field. A call makes it unknown, since code sets a flag for its callees to change,
    /// while code that tests a flag twice relies on its staying the same.
    /// </summary>
    public Slot Assigned(AccessPath path)
    {
        if (paths.TryGetValue(path.Key + "=", out var slot)) return slot;
        slot = paths[path.Key + "="] = Add(new(All.Count));
        foreach (var symbol in path.Symbols) DependentsOf(symbol).Add(slot);
        Replaceable.Add(slot);
        return slot;
    }

    /// <summary>The slots that mean something else once the symbol is assigned.</summary>
    public List<Slot> DependentsOf(ISymbol symbol) => dependents.TryGetValue(symbol, out var slots) ? slots : dependents[symbol] = [];

    private static Value DomainOf(ITypeSymbol? type, ISymbol? member) => type switch
    {
        { SpecialType: SpecialType.System_Boolean } => Value.Between(0, 1),
        { SpecialType: SpecialType.System_Byte or SpecialType.System_UInt16 or SpecialType.System_UInt32 or SpecialType.System_UInt64 } => Value.Between(0, int.MaxValue),
        { SpecialType: SpecialType.System_Int32 } when member is IPropertySymbol { Name: "Count" or "Length" } => Value.Between(0, int.MaxValue),
        { IsValueType: true } when !type.IsNullable() && !type.CanCarry() => Value.NotNull,
        _ => Slot.None.Domain,
    };

    private Slot Add(Slot slot)
    {
        All.Add(slot);
        return slot;
    }
}
