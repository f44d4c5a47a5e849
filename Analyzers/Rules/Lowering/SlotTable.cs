using Microsoft.CodeAnalysis.FlowAnalysis;

namespace AllocGen.Analyzers.Lowering;

/// <summary>Gives out the slots of one function, and knows which of them mean something else once another changes.</summary>
internal sealed class SlotTable(KnownTypes types)
{
    private readonly Dictionary<ISymbol, Slot> _variables = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<ISymbol, int> _numbers = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<ISymbol, List<Slot>> _dependents = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<Slot, List<(Slot Sum, int Sign)>> _sums = [];
    private readonly Dictionary<object, Slot> _keyed = [];
    private readonly List<Slot> _temporaries = [];

    public List<Slot> All { get; } = [Slot.None];

    /// <summary>The expressions that this function assigns. Code sets a field for its callees to change, so a call forgets them.</summary>
    public List<Slot> Assigned { get; } = [];

    /// <summary>The flags that other code can change, which time makes stale.</summary>
    public List<Slot> VolatileFlags { get; } = [];

    public int TemporariesInUse { get; set; }

    public Slot Temporary()
    {
        if (TemporariesInUse == _temporaries.Count) _temporaries.Add(new(-1 - _temporaries.Count, $"t{_temporaries.Count}"));
        return _temporaries[TemporariesInUse++];
    }

    public Slot Pinned(string name) => Add(new(All.Count, name) { IsPinned = true });

    public Slot Declare(ISymbol variable, ITypeSymbol type) =>
        _variables[variable] = Add(new(All.Count, variable.Name) { IsVariable = true, Domain = StaticType.Of(type, types).Domain });

    /// <summary>The slot of a local or parameter that only this function changes.</summary>
    public Slot? Variable(ISymbol? variable) => variable is not null && _variables.TryGetValue(variable, out Slot? slot) ? slot : null;

    public Slot Capture(CaptureId id) => Keyed(id, () => new(All.Count, $"capture{All.Count}"));

    /// <summary>A slot for a Boolean about a piece of syntax.</summary>
    public Slot Flag(SyntaxNode owner) => Keyed(owner, () => new(All.Count, $"flag{All.Count}") { Domain = Value.Between(0, 1) });

    public Slot For(ExpressionKey key, ITypeSymbol? type) => Keyed(key.Text, () =>
    {
        bool isCount = type.IsInteger() && key.Symbols.LastOrDefault() is IPropertySymbol { Name: "Count" or "Length" }
            && !key.Text.EndsWith(")", StringComparison.Ordinal);
        var slot = new Slot(All.Count, key.Text)
        {
            IsVolatile = key.IsVolatile,
            Domain = isCount ? Value.Between(0, int.MaxValue) : StaticType.Of(type, types).Domain,
        };
        foreach (ISymbol symbol in key.Symbols) DependentsOf(symbol).Add(slot);
        if (key.IsVolatile && type.IsBoolean()) VolatileFlags.Add(slot);
        return slot;
    });

    /// <summary>The slot for a sum of others, each added or subtracted.</summary>
    public Slot Sum(List<(Slot Slot, int Sign)> terms)
    {
        string name = string.Concat(terms.Select(term => $"{(term.Sign > 0 ? "+" : "-")}{term.Slot}#{term.Slot.Index}"));
        return Keyed(name, () =>
        {
            var sum = new Slot(All.Count, name) { Domain = Value.Present, IsVolatile = terms.Exists(term => term.Slot.IsVolatile) };
            foreach ((Slot slot, int sign) in terms) SumsOf(slot).Add((sum, sign));
            return sum;
        });
    }

    public int NumberOf(ISymbol symbol) => _numbers.TryGetValue(symbol, out int number) ? number : _numbers[symbol] = _numbers.Count;

    /// <summary>The expressions that read the symbol. The list is complete only once the whole function is lowered.</summary>
    public List<Slot> DependentsOf(ISymbol symbol) =>
        _dependents.TryGetValue(symbol, out List<Slot>? slots) ? slots : _dependents[symbol] = [];

    /// <summary>The sums that have the slot as a term. This list too is complete only then.</summary>
    public List<(Slot Sum, int Sign)> SumsOf(Slot term) => _sums.TryGetValue(term, out List<(Slot, int)>? sums) ? sums : _sums[term] = [];

    public void Forget(State state, List<Slot> slots)
    {
        foreach (Slot slot in slots)
        {
            state[slot] = default;
            ForgetSums(state, slot);
        }
    }

    public void ForgetSums(State state, Slot term)
    {
        if (!_sums.TryGetValue(term, out List<(Slot Sum, int Sign)>? sums)) return;
        foreach ((Slot sum, _) in sums) state[sum] = default;
    }

    private Slot Keyed(object key, Func<Slot> create) => _keyed.TryGetValue(key, out Slot? slot) ? slot : _keyed[key] = Add(create());

    private Slot Add(Slot slot)
    {
        All.Add(slot);
        return slot;
    }
}
