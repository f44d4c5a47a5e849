using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Analyzers.Lowering;

/// <summary>Finds the calls that take all of an array as data, and the code that shows that its author knows its real length.</summary>
internal sealed class WholeArrayLowering(FunctionBuilder builder)
{
    // How many variables and wrappers are looked through, on the way from an argument to its array.
    private const int MaxDepth = 6;

    /// <summary>Reports a rented array that goes whole to an API that takes all of it as data.</summary>
    public void Check(IMethodSymbol callee, Operand?[] operands)
    {
        if (!builder.Types.ChecksArrayPool) return;
        if (Fills(callee)) NoteFilled(operands);
        else if (WholeArrayReaders.Contains(callee)) CheckReader(callee, operands);
    }

    /// <summary>Code that asks for the length knows that it may be more than was rented.</summary>
    public void Measure(IOperation length, IOperation measured, Slot array)
    {
        if (!builder.Types.ChecksArrayPool) return;
        if (WholeArrayIn(measured) is not null && !IsCountOfWholeArray(length)) NoteMeasured(array);

        // A field that has a length holds an array, which matters if it is then overwritten.
        if (builder.Source(measured) is IFieldReferenceOperation { Type: IArrayTypeSymbol })
        {
            builder.Do("not null", state => state.Refine(state[array], Value.Present), array);
        }
    }

    private static bool Fills(IMethodSymbol callee) =>
        callee.Name is "Fill" or "Clear" or "NextBytes" or "ReadExactly" or "ReadExactlyAsync" && callee.ContainingType.IsFramework();

    // The declared type tells a count from an element that happens to be an integer.
    private static Operand? CountIn(Operand?[] operands) =>
        operands.LastOrDefault(operand => operand?.Parameter?.OriginalDefinition.Type.SpecialType == SpecialType.System_Int32);

    // A writable span is where the result goes, unless it is the receiver.
    private static bool IsData(IMethodSymbol callee, Operand operand) => operand.Parameter switch
    {
        null or { Ordinal: 0, ContainingSymbol: IMethodSymbol { IsExtensionMethod: true } } => true,
        { Type.Name: "Span" or "Memory" or "Object" } => false,
        { } parameter => callee.OriginalDefinition.Parameters[parameter.Ordinal].Type is not ITypeParameterSymbol,
    };

    private static bool IsCountOfWholeArray(IOperation length) =>
        length.Parent is IArgumentOperation { Parent: { } call }
        && ((call as IInvocationOperation)?.TargetMethod ?? (call as IObjectCreationOperation)?.Constructor) is { } callee
        && WholeArrayReaders.Contains(callee);

    // An array that was filled to its end has no stale tail.
    private void NoteFilled(Operand?[] operands)
    {
        if (CountIn(operands) is not null) return;
        foreach (Operand data in operands.OfType<Operand>())
        {
            if (WholeArrayIn(data.Source) is not null) NoteMeasured(data.Slot);
        }
    }

    private void CheckReader(IMethodSymbol callee, Operand?[] operands)
    {
        Operand? count = CountIn(operands);
        bool isStream = callee.ContainingType.Name == nameof(MemoryStream);
        foreach (Operand data in operands.OfType<Operand>())
        {
            if (WholeArrayIn(data.Source) is not { } array || !IsData(callee, data)) continue;
            if (count is not null && !IsLengthOf(count.Source, array)) continue;
            ProgramPoint point = builder.At(count?.Source.Syntax ?? data.Source.Syntax, array.Syntax);
            builder.Do("take whole", state => TakeWhole(state, state[data.Slot], point, isStream), data.Slot);
        }
    }

    private void TakeWhole(State state, Value data, ProgramPoint point, bool isStream)
    {
        if (state.Behind(data) is not { IsRental: true, Status: Status.Owned } rented || state.Objects[rented.Id].Path is not null) return;

        // A stream over an array that nothing has used yet is there to be written to.
        if (isStream && state.HistoryOf(rented.Id).FirstUseEnd > point.Syntax.SpanStart) return;
        Finding finding = Findings.About(state, RentalMistakes.WholeArrayUsed, rented, point, rented.Origin)!;
        builder.Checkers.Findings.Add(finding with { Proviso = () => !finding.History.Has(Events.Measured) });
    }

    private void NoteMeasured(Slot array) => builder.Do("measure", state =>
    {
        if (state[array].Refers) state.HistoryOf(state[array].Id).Events |= Events.Measured;
    }, array);

    private bool IsLengthOf(IOperation count, IOperation array) =>
        builder.Source(count) is IPropertyReferenceOperation { Property.Name: "Length", Instance: { } measured }
        && builder.Source(measured).Named() is { } variable && variable.Is(array.Named());

    /// <summary>The variable that names an array or owner, if the expression shows all of it.</summary>
    private IOperation? WholeArrayIn(IOperation data, int depth = 0) => depth > MaxDepth ? null : builder.Source(data) switch
    {
        IInvocationOperation { TargetMethod.Name: "AsSpan" or "AsMemory", Arguments: [{ } only] } => WholeArrayIn(only.Value, depth + 1),
        IObjectCreationOperation { Arguments: [{ } only] } creation when creation.Type.IsSlice() => WholeArrayIn(only.Value, depth + 1),
        IPropertyReferenceOperation { Property.Name: "Span", Instance: { } memory } => WholeArrayIn(memory, depth + 1),
        IPropertyReferenceOperation { Property.Name: "Memory", Instance: { } owner } when IsOwner(owner) => builder.Source(owner),
        { Type: IArrayTypeSymbol } array when array.Named() is ILocalSymbol or IParameterSymbol or IFieldSymbol => array,
        ILocalReferenceOperation slice when slice.Type.IsSlice() && IsNeverSliced(slice.Local, depth + 1) => slice,
        _ => null,
    };

    private bool IsOwner(IOperation operation) => builder.Types.CategoryOf(operation.Type) == TypeCategory.MemoryOwner;

    private bool IsNeverSliced(ILocalSymbol slice, int depth) =>
        builder.Member.Variables.Of(slice) is { IsShared: false, Definitions: { Count: > 0 } values }
        && values.TrueForAll(value => IsWholeOrNotRented(value, depth));

    private bool IsWholeOrNotRented(IOperation? value, int depth) => value?.Unconverted() switch
    {
        null => false,
        IConditionalOperation choice => IsWholeOrNotRented(choice.WhenTrue, depth) && IsWholeOrNotRented(choice.WhenFalse, depth),
        { Type: IArrayTypeSymbol } or IDefaultValueOperation or { Syntax: StackAllocArrayCreationExpressionSyntax } => true,
        { } other => WholeArrayIn(other, depth) is not null,
    };
}
