using AllocGen.CodeFixes.Editing;
using AllocGen.CodeFixes.Safety;

namespace AllocGen.CodeFixes.Ownership;

/// <summary>Moves a reference out from under the <see langword="using"/> or <see langword="finally"/> that would end it.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class MoveCodeFix : SpeculativeCodeFix
{
    private const string MoveTitle = "Hand over the result of Move()";

    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ImmutableArray.Create(OwnershipRules.HandOverUnderCleanup.Id);

    private protected override IEnumerable<CandidateEdit> Propose(FixContext context)
    {
        List<IdentifierNameSyntax> names = [.. context.VariablesAmong(context.Node).Where(context.IsReference)];
        if (names.Count == 0 || names.Exists(name => MayOnlyBeBorrowed(context, name))) yield break;

        IEnumerable<List<IdentifierNameSyntax>> choices = names.Select(name => new List<IdentifierNameSyntax> { name }).Append(names);
        foreach (List<TextChange> moves in choices.SelectMany(context.Moves))
        {
            yield return new(MoveTitle, moves);

            // After a move, a finally block must end the reference in the way that allows for that.
            if (context.Cause is InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax access } call
                && call.MethodName() == "Release")
            {
                yield return new(MoveTitle, [.. moves, new(access.Name.Span, "Dispose")]);
            }
        }

        // The code goes on using the reference, so the receiver needs another.
        if (names.Count == 1 && !context.Node.AncestorsInFunction().Any(node => node is ReturnStatementSyntax))
        {
            yield return new("Hand over the result of AddRef()", [context.AppendCall(names[0], "AddRef")]);
        }
    }

    // In 'using var x = ...; _current = x; Draw();' the field may be read only while x lives, and never be released.
    private static bool MayOnlyBeBorrowed(FixContext context, IdentifierNameSyntax name)
    {
        if (PlaceOf(context) is not { } place) return false;

        SyntaxNode declaration = context.Model.SymbolOf(name)?.Declaration() ?? context.Member;
        SyntaxNode store = name.FirstAncestorOrSelf<StatementSyntax>() ?? (SyntaxNode)name;
        return context.Model.Successors(store, declaration).Any(later =>
            context.Model.Mentions(later, place).Exists(mention => !store.Contains(mention))
            || (place is IFieldSymbol or IPropertySymbol && CallsInto(context, later, place)));
    }

    /// <summary>The variable or member through which the stored reference can be read again, or null if it is not stored.</summary>
    private static ISymbol? PlaceOf(FixContext context)
    {
        ExpressionSyntax? target = context.Node.Parent switch
        {
            AssignmentExpressionSyntax assignment => assignment.Left,
            ArgumentSyntax { Parent.Parent: InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax access } call }
                when context.Model.SymbolOf(call) is { } method && method.IsInDotNet()
                    && context.Types.CategoryOf(method.ContainingType) != TypeCategory.Channel => access.Expression,
            _ => null,
        };
        IdentifierNameSyntax? root = target?.DescendantNodesAndSelf().OfType<IdentifierNameSyntax>().FirstOrDefault();
        return root is null ? null : context.Model.SymbolOf(root);
    }

    private static bool CallsInto(FixContext context, SyntaxNode code, ISymbol member) => code.DescendantNodesAndSelf()
        .OfType<InvocationExpressionSyntax>()
        .Select(context.Model.SymbolOf)
        .Any(method => method is not null
            && (member.IsStatic || !method.IsStatic)
            && SymbolEqualityComparer.Default.Equals(method.ContainingType, member.ContainingType));
}
