using AllocGen.CodeFixes.Editing;
using AllocGen.CodeFixes.Safety;

namespace AllocGen.CodeFixes.Rentals;

/// <summary>Of two returns of one array, removes the one that every path can do without.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class RemoveReturnCodeFix : SpeculativeCodeFix
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ImmutableArray.Create(ArrayPoolRules.DoubleReturn.Id);

    private protected override IEnumerable<CandidateEdit> Propose(FixContext context)
    {
        if (context.Node is not InvocationExpressionSyntax call
            || call.AsStatement()?.WithNullGuard() is not { } second
            || context.FirstEnding() is not { } first
            || first == second)
        {
            yield break;
        }

        // Of a return that clears the array and one that does not, the first kind stays.
        InvocationExpressionSyntax? earlier = first.DescendantNodes().OfType<InvocationExpressionSyntax>()
            .FirstOrDefault(each => context.Model.IsArrayPoolCall(each, "Return"));
        bool firstClears = earlier is not null && Rental.MayClear(context.Model, earlier);
        bool secondClears = Rental.MayClear(context.Model, call);
        if ((firstClears || !secondClears) && context.IsAlwaysEndedBefore(second))
        {
            yield return new("Remove this return", [context.Text.Remove(second)]);
        }
        else if (earlier is not null && (secondClears || !firstClears) && context.IsAlwaysEndedAfter(first, second))
        {
            yield return new("Remove the earlier return", [context.Text.Remove(WithBareCondition(context, first))]);
        }
    }

    // 'if (flag) Return(x);' would leave 'if (flag) { }'.
    private static StatementSyntax WithBareCondition(FixContext context, StatementSyntax statement)
    {
        SyntaxNode body = statement.Parent is BlockSyntax { Statements.Count: 1 } block ? block : statement;
        return body.Parent is IfStatementSyntax { Else: null } choice && context.Model.IsStable(choice.Condition) ? choice : statement;
    }
}
