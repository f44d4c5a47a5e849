using AllocGen.Analyzers.Flow;
using AllocGen.Analyzers.Steps;

namespace AllocGen.Analyzers.Lowering;

// Patterns, which both test a value and give it new names.
internal sealed partial class Lowerer
{
    private Slot Match(Slot subject, IPatternOperation pattern)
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
                return Not(Match(subject, negated.Pattern));
            case IBinaryPatternOperation binary:
                var (left, right) = (Match(subject, binary.LeftPattern), Match(subject, binary.RightPattern));
                return binary.OperatorKind == BinaryOperatorKind.And ? And(left, right) : Or(left, right);
            case ITypePatternOperation:
                return IsOfType(subject, pattern, null);
            case IDeclarationPatternOperation { MatchesNull: true } any:
                Name(subject, any.DeclaredSymbol, pattern);
                return Set(Value.Of(true));
            case IDeclarationPatternOperation declaration:
                return IsOfType(subject, pattern, declaration.DeclaredSymbol);
            case IRecursivePatternOperation recursive:
                var truth = IsOfType(subject, pattern, recursive.DeclaredSymbol);
                foreach (var member in recursive.PropertySubpatterns) truth = And(truth, Match(MemberOf(subject, member.Member), member.Pattern));
                foreach (var element in recursive.DeconstructionSubpatterns) truth = And(truth, Match(Slot.None, element));
                return truth;
            default:
                foreach (var variable in Usages.Declared(pattern)) Name(Slot.None, variable, pattern);
                return Slot.None;
        }
    }

    private Slot IsOfType(Slot subject, IPatternOperation pattern, ISymbol? variable)
    {
        var canBeNull = pattern.InputType.IsNullable() || !pattern.InputType.IsValueType;
        var isPresent = canBeNull ? Not(Test(subject, Value.Null, pattern)) : Set(Value.Of(true));
        Name(subject, variable, pattern);
        if (pattern.InputType.WithoutNullable().IsOrInherits(pattern.NarrowedType)) return isPresent;

        // Code that asks a box for its type may well end the value only under that type.
        if (subject != Slot.None && pattern.InputType.IsBox()) Emit(new LoseStep(subject));
        return And(isPresent, Slot.None);
    }

    private void Name(Slot subject, ISymbol? variable, IPatternOperation pattern)
    {
        if (variable is ILocalSymbol local) Bind(local, new(Unbox(subject, local.Type, pattern.Syntax), pattern), null);
    }

    private Slot MemberOf(Slot subject, IOperation member) => (member.Named() is { } symbol ? ApiTable.Of(symbol).Verb : Verb.Use) switch
    {
        Verb.IsAlive => Emit(new IsAliveStep(slots.Temporary(), subject)),
        Verb.IsWritable => Emit(new IsWritableStep(slots.Temporary(), subject)),
        _ => Slot.None,
    };
}
