using System.Runtime.CompilerServices;

namespace AllocGen.Analyzers.Lowering;

/// <summary>Lowers patterns and deconstructions, which take a value apart and give the parts new names.</summary>
internal sealed class PatternLowering(FunctionBuilder builder)
{
    private ConditionLowering Conditions => builder.Conditions;

    /// <summary>Tests a value against a pattern.</summary>
    /// <param name="subject">The slot of the value.</param>
    /// <param name="pattern">The pattern.</param>
    /// <param name="value">The expression that the value comes from, if it is written anywhere.</param>
    public Slot Match(Slot subject, IPatternOperation pattern, IOperation? value)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        switch (pattern)
        {
            case IDiscardPatternOperation:
                return builder.Constant(Value.Of(true));
            case IConstantPatternOperation constant:
                return ConditionLowering.ConstantOf(constant.Value) is { } expected
                    ? Conditions.Test(subject, expected, value, pattern.InputType)
                    : Slot.None;
            case IRelationalPatternOperation relational when ConditionLowering.ConstantOf(relational.Value) is { } bound:
                return Conditions.Test(subject, ConditionLowering.RangeFor(relational.OperatorKind, bound.Low), value, pattern.InputType);
            case INegatedPatternOperation negated:
                return Conditions.Not(Match(subject, negated.Pattern, value));
            case IBinaryPatternOperation binary:
                return Conditions.Combine(
                    binary.OperatorKind, Match(subject, binary.LeftPattern, value), Match(subject, binary.RightPattern, value));
            case ITypePatternOperation:
                return MatchType(subject, pattern, null, value);
            case IDeclarationPatternOperation { MatchesNull: true } any:
                Name(subject, any.DeclaredSymbol, pattern);
                return builder.Constant(Value.Of(true));
            case IDeclarationPatternOperation declaration:
                return MatchType(subject, pattern, declaration.DeclaredSymbol, value);
            case IRecursivePatternOperation recursive:
                return MatchParts(subject, recursive, value);
            default:
                List<ISymbol> declared = [.. pattern.DescendantsAndSelf().Select(DeclaredBy).OfType<ISymbol>()];
                if (declared.Exists(variable => builder.Types.HoldsBuffers(KnownTypes.TypeOf(variable)))) builder.Escape(subject);
                foreach (ISymbol variable in declared) Name(Slot.None, variable, pattern);
                return Slot.None;
        }
    }

    public Slot IsOfType(IIsTypeOperation test)
    {
        builder.Expressions.Visit(test.ValueOperand);
        return IsOfType(test.ValueOperand, test.TypeOperand);
    }

    public Slot Deconstruct(IDeconstructionAssignmentOperation deconstruction)
    {
        // All values are taken before any is stored, or a swap would lose one.
        var stores = new List<(IOperation Target, Slot Value, IOperation Source)>();
        Assign(deconstruction.Target, deconstruction.Value);
        foreach ((IOperation target, Slot value, IOperation source) in stores)
        {
            builder.Places.Store(target, value, source, deconstruction.Syntax);
        }

        return Slot.None;

        void Assign(IOperation target, IOperation value)
        {
            if (TargetsOf(target) is { } targets && value.Unconverted() is ITupleOperation tuple
                && tuple.Elements.Length == targets.Elements.Length)
            {
                for (int i = 0; i < targets.Elements.Length; i++) Assign(targets.Elements[i], tuple.Elements[i]);
            }
            else
            {
                Split(
                    target,
                    builder.Copy(builder.Slots.Temporary(), builder.Expressions.ValueToKeep(value)),
                    value.Unconverted().Type,
                    value);
            }
        }

        void Split(IOperation target, Slot value, ITypeSymbol? type, IOperation source)
        {
            if (TargetsOf(target) is not { } targets)
            {
                stores.Add((target, builder.Expressions.Adopt(value, target.Type, target.Syntax), source));
                return;
            }

            List<ISymbol>? parts = PartsOf(value, type, targets.Elements.Length);
            for (int i = 0; i < targets.Elements.Length; i++)
            {
                IOperation element = targets.Elements[i];
                Slot part = parts is null ? Slot.None : Load(value, parts[i], element);
                Rename(part, element);
                Split(element, part, parts is null ? null : KnownTypes.TypeOf(parts[i]), element);
            }
        }
    }

    private static ITupleOperation? TargetsOf(IOperation target) =>
        ((target as IDeclarationExpressionOperation)?.Expression ?? target) as ITupleOperation;

    private static ISymbol? DeclaredBy(IOperation pattern) => pattern switch
    {
        IDeclarationPatternOperation declaration => declaration.DeclaredSymbol,
        IRecursivePatternOperation recursive => recursive.DeclaredSymbol,
        IListPatternOperation list => list.DeclaredSymbol,
        _ => null,
    };

    // A reference that came inside a tuple is from here on known by its own variable.
    private void Rename(Slot part, IOperation variable)
    {
        if (variable is IDiscardOperation || TargetsOf(variable) is not null) return;
        ProgramPoint point = builder.At(variable.Syntax);
        builder.Do("rename", state =>
        {
            if (state.Held(state[part]) is not { Status: Status.Owned } owned || !state.HistoryOf(owned.Id).IsWrapped) return;
            state.HistoryOf(owned.Id).IsWrapped = false;
            state.Put(owned with { Origin = point });
        }, part);
    }

    // The members that a deconstruction reads. One that is written by hand may do anything with the value.
    private List<ISymbol>? PartsOf(Slot value, ITypeSymbol? type, int count)
    {
        IEnumerable<ISymbol> parts = type.WithoutNullable() switch
        {
            INamedTypeSymbol { IsTupleType: true } tuple => tuple.TupleElements,
            INamedTypeSymbol named => named.InstanceConstructors
                .Where(constructor =>
                    constructor.Parameters.Length == count && (constructor.IsPositional() || named.Name == "KeyValuePair"))
                .Take(1)
                .SelectMany(constructor => constructor.Parameters)
                .SelectMany(parameter =>
                    named.GetMembers()
                        .OfType<IPropertySymbol>()
                        .Where(property => property.Name.Equals(parameter.Name, StringComparison.OrdinalIgnoreCase))),
            _ => [],
        };
        List<ISymbol> found = [.. parts];
        if (found.Count == count) return found;
        builder.Escape(value);
        return null;
    }

    private Slot Load(Slot owner, ISymbol member, IOperation at) =>
        KnownTypes.TypeOf(member) is { } type && (type.IsFlag() || builder.Types.CanCarry(type))
            ? builder.Places.Load(owner, member, at)
            : Slot.None;

    private Slot MatchParts(Slot subject, IRecursivePatternOperation pattern, IOperation? value)
    {
        Slot matches = MatchType(subject, pattern, pattern.DeclaredSymbol, value);
        foreach (IPropertySubpatternOperation member in pattern.PropertySubpatterns)
        {
            matches =
                Conditions.Combine(BinaryOperatorKind.And, matches, Match(MemberOf(subject, member.Member, value), member.Pattern, null));
        }

        if (pattern.DeconstructionSubpatterns.IsEmpty) return matches;
        List<ISymbol>? parts = PartsOf(subject, pattern.NarrowedType, pattern.DeconstructionSubpatterns.Length);
        for (int i = 0; i < pattern.DeconstructionSubpatterns.Length; i++)
        {
            Slot element = ElementOf(value, i) ?? (parts is null ? Slot.None : Load(subject, parts[i], pattern));
            matches = Conditions.Combine(BinaryOperatorKind.And, matches, Match(element, pattern.DeconstructionSubpatterns[i], null));
        }

        return matches;
    }

    private Slot MatchType(Slot subject, IPatternOperation pattern, ISymbol? variable, IOperation? value)
    {
        bool canBeNull = pattern.InputType.IsNullable() || !pattern.InputType.IsValueType;
        Slot isPresent = canBeNull ? Conditions.Not(Conditions.Test(subject, Value.Null, null)) : builder.Constant(Value.Of(true));
        Name(subject, variable, pattern);
        if (pattern.InputType.WithoutNullable().IsOrInherits(pattern.NarrowedType)) return isPresent;

        // Code that asks a value for its type may well end it only under that type.
        if (builder.Types.CanCarry(pattern.InputType)) builder.Escape(subject);
        return Conditions.Combine(BinaryOperatorKind.And, isPresent, IsOfType(value, pattern.NarrowedType));
    }

    private Slot IsOfType(IOperation? value, ITypeSymbol type) =>
        Conditions.Test(PartOf(value, type, null), Value.Between(1, int.MaxValue), null);

    private Slot PartOf(IOperation? value, ISymbol part, ITypeSymbol? type)
    {
        ExpressionKey key = builder.NewKey();
        return value is not null && key.Append(value) && key.Append(part) ? builder.Slots.For(key, type) : Slot.None;
    }

    // The tuple of `switch (a, b)` was evaluated already. A flag that has no name is remembered from one label to the next.
    private Slot? ElementOf(IOperation? value, int index)
    {
        if (value is null || builder.Source(value) is not ITupleOperation tuple || index >= tuple.Elements.Length) return null;
        IOperation element = builder.Source(tuple.Elements[index]);
        if (builder.Types.CanCarry(element.Type) && builder.OwnVariable(element) is null) return null;
        return builder.OwnVariable(element) ?? Conditions.Remembered(element)
            ?? (element.Type.IsBoolean() ? builder.Slots.Flag(element.Syntax) : Slot.None);
    }

    private void Name(Slot subject, ISymbol? variable, IPatternOperation pattern)
    {
        if (variable is ILocalSymbol local)
        {
            builder.Places.Bind(local, builder.Expressions.Adopt(subject, local.Type, pattern.Syntax), pattern, null);
        }
    }

    private Slot MemberOf(Slot subject, IOperation member, IOperation? value)
    {
        if (member.Named() is not { } part) return Slot.None;
        CallEffect effect = part is IPropertySymbol { GetMethod: { } getter }
            ? builder.Member.Summaries.ApiOf(getter).Effect
            : CallEffect.Default;
        if (effect is CallEffect.IsAlive or CallEffect.IsWritable or CallEffect.IsDefault or CallEffect.Forward)
        {
            return builder.Protocols.Lower(member, effect, [new(member, subject, null)], Slot.None);
        }

        if (builder.Places.IsInHeap(member)) return builder.Places.Load(subject, part, member);
        if (builder.Types.HoldsBuffers(member.Type)) builder.Escape(subject);
        return builder.Types.HoldsBuffersOrViews(member.Type) ? Slot.None : PartOf(value, part, member.Type);
    }
}
