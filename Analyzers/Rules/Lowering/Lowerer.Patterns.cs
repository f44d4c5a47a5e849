using AllocGen.Analyzers.Flow;
using AllocGen.Analyzers.Steps;

namespace AllocGen.Analyzers.Lowering;

// Patterns, which both test a value and give it new names.
internal sealed partial class Lowerer
{
    private Slot Match(Slot subject, IPatternOperation pattern, IOperation? value)
    {
        System.Runtime.CompilerServices.RuntimeHelpers.EnsureSufficientExecutionStack();
        switch (pattern)
        {
            case IDiscardPatternOperation:
                return Set(Value.Of(true));
            case IConstantPatternOperation constant:
                return ConstantOf(constant.Value) is { } expected ? Test(subject, expected, pattern) : Slot.None;
            case IRelationalPatternOperation relational:
                return ConstantOf(relational.Value) is { } bound ? Relate(subject, relational.OperatorKind, bound, pattern) : Slot.None;
            case INegatedPatternOperation negated:
                return Not(Match(subject, negated.Pattern, value));
            case IBinaryPatternOperation binary:
                var (left, right) = (Match(subject, binary.LeftPattern, value), Match(subject, binary.RightPattern, value));
                return binary.OperatorKind == BinaryOperatorKind.And ? And(left, right) : Or(left, right);
            case ITypePatternOperation:
                return IsOfType(subject, pattern, null, value);
            case IDeclarationPatternOperation { MatchesNull: true } any:
                Name(subject, any.DeclaredSymbol, pattern);
                return Set(Value.Of(true));
            case IDeclarationPatternOperation declaration:
                return IsOfType(subject, pattern, declaration.DeclaredSymbol, value);
            case IRecursivePatternOperation recursive:
                var truth = IsOfType(subject, pattern, recursive.DeclaredSymbol, value);
                foreach (var member in recursive.PropertySubpatterns) truth = And(truth, Match(MemberOf(subject, member.Member, value), member.Pattern, null));
                for (var i = 0; i < recursive.DeconstructionSubpatterns.Length; i++) truth = And(truth, Match(ElementOf(value, i), recursive.DeconstructionSubpatterns[i], null));
                return truth;
            default:
                foreach (var variable in Usages.Declared(pattern)) Name(Slot.None, variable, pattern);
                return Slot.None;
        }
    }

    private Slot IsOfType(Slot subject, IPatternOperation pattern, ISymbol? variable, IOperation? value)
    {
        var canBeNull = pattern.InputType.IsNullable() || !pattern.InputType.IsValueType;
        var isPresent = canBeNull ? Not(Test(subject, Value.Null, pattern)) : Set(Value.Of(true));
        Name(subject, variable, pattern);
        if (pattern.InputType.WithoutNullable().IsOrInherits(pattern.NarrowedType)) return isPresent;

        // Code that asks a box for its type may well end the value only under that type.
        if (subject != Slot.None && pattern.InputType.IsBox()) Emit(new LoseStep(subject));
        return And(isPresent, IsOfType(value, pattern.NarrowedType, pattern));
    }

    private Slot TypeTest(IIsTypeOperation test)
    {
        Skim(test.ValueOperand);
        return IsOfType(test.ValueOperand, test.TypeOperand, test);
    }

    private Slot IsOfType(IOperation? value, ITypeSymbol type, IOperation at) => Test(PartOf(value, type, null), Value.Between(1, int.MaxValue), at);

    private Slot PartOf(IOperation? value, ISymbol part, ITypeSymbol? type) =>
        value is not null && NewPath() is var path && path.Append(value) && path.Append(part) ? slots.For(path, type) : Slot.None;

    // The tuple of `switch (a, b)` was evaluated already. A flag that has no name is remembered from one label to the next.
    private Slot ElementOf(IOperation? value, int index)
    {
        if (value is null || Resolve(value).Unconverted() is not ITupleOperation tuple || index >= tuple.Elements.Length) return Slot.None;
        var element = Resolve(tuple.Elements[index].Unconverted());
        return Remembered(element) ?? (element.Type.IsBoolean() ? slots.Flag(element.Syntax) : Slot.None);
    }

    private void Name(Slot subject, ISymbol? variable, IPatternOperation pattern)
    {
        if (variable is ILocalSymbol local) Bind(local, new(Unbox(subject, local.Type, pattern.Syntax), pattern), null);
    }

    private Slot MemberOf(Slot subject, IOperation member, IOperation? value) => (member.Named() is { } symbol ? ApiTable.Of(symbol).Verb : Verb.Use) switch
    {
        Verb.IsAlive => Emit(new IsAliveStep(slots.Temporary(), subject)),
        Verb.IsWritable => Emit(new IsWritableStep(slots.Temporary(), subject)),
        _ => member.Named() is { } part && !member.Type.CanCarry() ? PartOf(value, part, member.Type) : Slot.None,
    };
}
