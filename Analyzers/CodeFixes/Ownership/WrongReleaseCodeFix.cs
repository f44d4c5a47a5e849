using AllocGen.CodeFixes.Attributes;
using AllocGen.CodeFixes.Editing;
using AllocGen.CodeFixes.Safety;

namespace AllocGen.CodeFixes.Ownership;

/// <summary>Removes a release too many, or gets the method a reference that it may end.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class WrongReleaseCodeFix : SpeculativeCodeFix
{
    private const string AddRefTitle = "Take a reference of its own with AddRef()";
    private const string RemoveTitle = "Remove the release";

    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ImmutableArray.Create(OwnershipRules.WrongRelease.Id);

    private protected override IEnumerable<CandidateEdit> Propose(FixContext context) => context.Cause is ParameterSyntax parameter
        ? ForBorrowedParameter(context, parameter)
        : ForSecondRelease(context);

    private static IEnumerable<CandidateEdit> ForBorrowedParameter(FixContext context, ParameterSyntax parameter)
    {
        IEnumerable<CandidateEdit> consume = context.MarkParameter(parameter, "Consumes");
        CandidateEdit Borrow(string title, params TextChange[] changes) =>
            new(title, changes) { NowBorrowed = context.Model.GetDeclaredSymbol(parameter) };

        if (context.Node is InvocationExpressionSyntax call)
        {
            return consume.Concat((call.MethodName(), call.Expression) switch
            {
                ("Move", MemberAccessExpressionSyntax access) => [Borrow(AddRefTitle, new TextChange(access.Name.Span, "AddRef"))],
                ("MakeWritable", MemberAccessExpressionSyntax access) =>
                    [Borrow(AddRefTitle, context.AppendCall(access.Expression, "AddRef"))],
                _ when call.AsStatement() is { } statement => [Borrow(RemoveTitle, context.Text.Remove(statement))],
                _ => Enumerable.Empty<CandidateEdit>(),
            });
        }

        SyntaxNode value = context.Node is VariableDeclaratorSyntax { Initializer: { } initializer } ? initializer.Value : context.Node;
        IEnumerable<IdentifierNameSyntax> kept = context.VariablesAmong(value)
            .Where(name => context.Node is IdentifierNameSyntax || context.Model.SymbolOf(name) is IParameterSymbol);
        CandidateEdit addRef = Borrow(AddRefTitle, [.. kept.Select(name => context.AppendCall(name, "AddRef"))]);
        bool isEnded = context.Node is VariableDeclaratorSyntax || context.Node.Parent is UsingStatementSyntax;
        return isEnded ? consume.Append(addRef) : consume.Prepend(addRef);
    }

    private static IEnumerable<CandidateEdit> ForSecondRelease(FixContext context)
    {
        if (context.Node is InvocationExpressionSyntax call && call.AsStatement() is { } second && context.IsAlwaysEndedBefore(second))
        {
            yield return new(RemoveTitle, [context.Text.Remove(second.WithNullGuard())]);
        }

        // Where only some paths have ended it, the release must stay. A consumer may still hold it, so there the consumer gets another.
        if (context.Cause is IdentifierNameSyntax { Parent: ArgumentSyntax } consumed)
        {
            if (context.Hints.IsTrackLost) yield break;
            yield return new(AddRefTitle, [context.AppendCall(consumed, "AddRef")]) { MayLeak = true };
        }
        else if (context.Node is InvocationExpressionSyntax { Expression: MemberAccessExpressionSyntax access } release
            && release.MethodName() == "Release")
        {
            yield return new("Use Dispose(), which allows a reference that has ended", [new(access.Name.Span, "Dispose")]);
        }
    }
}
