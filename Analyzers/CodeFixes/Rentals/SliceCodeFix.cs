using AllocGen.CodeFixes.Editing;

namespace AllocGen.CodeFixes.Rentals;

/// <summary>Passes only as much of a rented array as was asked for.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class SliceCodeFix : SpeculativeCodeFix
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ImmutableArray.Create(ArrayPoolRules.WholeArray.Id);

    private protected override IEnumerable<CandidateEdit> Propose(FixContext context)
    {
        if (context.Node is not ExpressionSyntax value || SizeOf(context) is not { } size) return [];

        return Slices(context, value.Wrapped(), size.ToString())
            .Select(change => new CandidateEdit("Pass only the size that was rented", [change]));
    }

    /// <summary>The size that was asked for, if that expression still gives it where the array is used.</summary>
    private static ExpressionSyntax? SizeOf(FixContext context)
    {
        if (context.Cause is not InvocationExpressionSyntax { ArgumentList.Arguments: { Count: 1 } arguments } rent
            || rent.MethodName() != "Rent"
            || !context.Member.Contains(rent)
            || Names.Receiver(rent) is not { } receiver
            || context.Model.SymbolOf(receiver) is not ILocalSymbol local)
        {
            return null;
        }

        // The variable must hold no other array. A size of -1 asks a MemoryPool for its default.
        ExpressionSyntax size = arguments[0].Expression;
        bool isOnlyValue = rent.Wrapped().Parent is EqualsValueClauseSyntax or AssignmentExpressionSyntax
            && context.Mentions(local).TrueForAll(mention => mention == receiver || !mention.IsWritten())
            && (local.Declaration() as VariableDeclaratorSyntax)?.Initializer?.Value is var initial
            && (initial is null || initial.Contains(rent) || initial.IsNullOrDefault());
        return isOnlyValue && context.Model.IsStable(size) && context.Model.GetConstantValue(size).Value is not -1 ? size : null;
    }

    private static IEnumerable<TextChange> Slices(FixContext context, ExpressionSyntax value, string size)
    {
        if (LengthArgument(context, value) is { } length) return [new(length.Span, size)];

        IOperation? operation = context.Model.GetOperation(value.Unwrapped());
        if (operation?.Type is not IArrayTypeSymbol array)
        {
            bool isView = operation?.Type?.Name is "Span" or "ReadOnlySpan" or "Memory" or "ReadOnlyMemory";

            // A variable may on another path show other memory, which can be shorter.
            return isView && operation is not ILocalReferenceOperation ? [TextEdits.Insert(value.Span.End, $".Slice(0, {size})")] : [];
        }

        while (operation.Parent is IConversionOperation) operation = operation.Parent;
        if (operation.Parent is not IArgumentOperation { Parameter: { ContainingSymbol: IMethodSymbol method } parameter }) return [];

        if (value.Parent is ArgumentSyntax { NameColon: null } && HasRangeOverload(method, parameter))
        {
            return [TextEdits.Insert(value.Span.End, $", 0, {size}")];
        }

        // The extension methods need 'using System;' and the System.Memory package, which an older project may lack.
        string element = array.ElementType.ToMinimalDisplayString(context.Model, value.SpanStart);
        string[] Wrap(string type) => [$"new {type}<{element}>({value}, 0, {size})", $"new System.{type}<{element}>({value}, 0, {size})"];
        string[] slices = parameter.Type switch
        {
            { Name: "Span" or "ReadOnlySpan" } => [$"{value}.AsSpan(0, {size})", .. Wrap("Span")],
            { Name: "Memory" or "ReadOnlyMemory" } => [$"{value}.AsMemory(0, {size})", .. Wrap("Memory")],
            { Name: "ArraySegment" } or INamedTypeSymbol { TypeKind: TypeKind.Interface, Arity: 1 } => Wrap("ArraySegment"),

            // The methods of Array work in place, so a copy would not do.
            IArrayTypeSymbol when method.ContainingType.SpecialType != SpecialType.System_Array =>
                [$"{value}.AsSpan(0, {size}).ToArray()", .. Wrap("Span").Select(span => span + ".ToArray()")],
            _ => [],
        };
        return slices.Select(slice => new TextChange(value.Span, slice));
    }

    // The count in 'Write(array, 0, array.Length)'.
    private static ExpressionSyntax? LengthArgument(FixContext context, ExpressionSyntax value)
    {
        static bool IsLength(ExpressionSyntax expression) =>
            expression is MemberAccessExpressionSyntax { Name.Identifier.ValueText: "Length" };

        if (IsLength(value)) return value;

        ISymbol? array = context.Model.SymbolOf(value.Unwrapped());
        return (value.Parent?.Parent as ArgumentListSyntax)?.Arguments
            .Select(argument => argument.Expression.Unwrapped())
            .FirstOrDefault(other => IsLength(other) && array is not null && context.Model.Mentions(other, array).Count > 0);
    }

    /// <summary>Whether an overload differs only by an offset and a count, right after this parameter.</summary>
    private static bool HasRangeOverload(IMethodSymbol method, IParameterSymbol array) =>
        method.ContainingType.GetMembers(method.Name).OfType<IMethodSymbol>().Any(overload =>
        {
            int next = array.Ordinal + 1;
            if (overload.Parameters.Length != method.Parameters.Length + 2 || overload.Arity != method.Arity) return false;

            if (overload.IsGenericMethod) overload = overload.Construct([.. method.TypeArguments]);
            IEnumerable<ITypeSymbol> others = overload.Parameters.RemoveRange(next, 2).Select(parameter => parameter.Type);
            return IsInteger(overload.Parameters[next], "offset", "index", "start")
                && IsInteger(overload.Parameters[next + 1], "count", "length", "size")
                && others.SequenceEqual<ISymbol>(method.Parameters.Select(parameter => parameter.Type), SymbolEqualityComparer.Default);
        });

    private static bool IsInteger(IParameterSymbol parameter, params string[] words) =>
        parameter.Type.SpecialType == SpecialType.System_Int32
        && words.Any(word => parameter.Name.IndexOf(word, StringComparison.OrdinalIgnoreCase) >= 0);
}
