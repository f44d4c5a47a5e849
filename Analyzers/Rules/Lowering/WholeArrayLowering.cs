using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Analyzers.Lowering;

/// <summary>Finds the calls that take all of an array as data, and the code that shows that its author knows its real length.</summary>
internal sealed class WholeArrayLowering(FunctionBuilder builder)
{
    /// <summary>Reports a rented array that goes whole to an API that takes all of it as data.</summary>
    public void Check(IMethodSymbol callee, Operand?[] operands)
    {
        if (!builder.Types.ChecksArrayPool) return;
        bool fills =
            callee.Name is "Fill" or "Clear" or "NextBytes" or "ReadExactly" or "ReadExactlyAsync" && callee.ContainingType.IsFramework();
        if (!fills && !KnownApis.ReadsWholeArray(callee)) return;
        Operand? data = operands.FirstOrDefault(operand =>
            builder.Types.CategoryOf(operand?.Source.Type) is TypeCategory.Array or TypeCategory.View
                && (fills || operand!.Parameter is not null));
        if (data is null || WholeArrayIn(data.Source) is not { } array || data.Parameter?.Type.Name is "Span" or "Memory" && !fills) return;
        Operand? count = operands.LastOrDefault(operand => operand?.Parameter is { Type.SpecialType: SpecialType.System_Int32 });
        if (count is not null && !fills && !IsLengthOf(count.Source, array)) return;
        if (fills)
        {
            if (count is null || callee.Name == "Fill") builder.Do("measure", state => Measure(state, state[data.Slot]), data.Slot);
            return;
        }

        // A stream over an array that nothing has filled is there to be written to.
        if (callee.ContainingType.Name == nameof(MemoryStream) && !WasMentionedBefore(array)) return;
        ProgramPoint point = builder.At(count?.Source.Syntax ?? data.Source.Syntax, array.Syntax);
        builder.Do("take whole", state =>
        {
            if (state.Behind(state[data.Slot]) is not { IsRental: true, Status: Status.Owned } rented
                || state.Objects[rented.Id].Path is not null)
            {
                return;
            }

            Finding finding = Findings.About(state, RentalMistakes.WholeArrayUsed, rented, point, rented.Origin)!;
            builder.Checkers.Findings.Add(finding with { Proviso = () => !finding.History.Has(Events.Measured) });
        }, data.Slot);
    }

    /// <summary>Code that asks for the length knows that it may be more than was rented.</summary>
    public void Measure(IOperation length, IOperation measured, Slot array)
    {
        if (builder.Types.ChecksArrayPool && WholeArrayIn(measured) is not null && !IsCountOfWholeArray(length))
        {
            builder.Do("measure", state => Measure(state, state[array]), array);
        }
    }

    private static void Measure(State state, Value array)
    {
        if (array.Refers) state.HistoryOf(array.Id).Events |= Events.Measured;
    }

    private static bool IsCountOfWholeArray(IOperation length) =>
        length.Parent is IArgumentOperation { Parent: { } call }
        && ((call as IInvocationOperation)?.TargetMethod ?? (call as IObjectCreationOperation)?.Constructor) is { } callee
        && KnownApis.ReadsWholeArray(callee);

    private static bool WasMentionedBefore(IOperation array) =>
        array.Syntax.FirstAncestorOrSelf<MemberDeclarationSyntax>()?.DescendantNodes().OfType<IdentifierNameSyntax>()
            .Any(name => name.SpanStart < array.Syntax.SpanStart && name.Identifier.ValueText == array.Named()?.Name) == true;

    private bool IsLengthOf(IOperation count, IOperation array) =>
        builder.Source(count) is IPropertyReferenceOperation { Property.Name: "Length", Instance: { } measured }
        && builder.Source(measured).Named() is { } variable && variable.Is(array.Named());

    private IOperation? WholeArrayIn(IOperation data) => builder.Source(data) switch
    {
        IInvocationOperation { TargetMethod.Name: "AsSpan" or "AsMemory", Arguments: [{ } only] } => WholeArrayIn(only.Value),
        IObjectCreationOperation { Arguments: [{ } only] } creation when creation.Type.IsFramework() && creation.Type!.IsValueType =>
            WholeArrayIn(only.Value),
        IPropertyReferenceOperation { Property.Name: "Span", Instance: { } memory } => WholeArrayIn(memory),
        IPropertyReferenceOperation { Property.Name: "Memory", Instance: { } owner } when builder.Types.CategoryOf(
            owner.Type) == TypeCategory.MemoryOwner => builder.Source(owner),
        { Type: IArrayTypeSymbol } array when array.Named() is ILocalSymbol or IParameterSymbol or IFieldSymbol => array,
        _ => null,
    };
}
