using AllocGen.CodeFixes.Editing;
using AllocGen.CodeFixes.Safety;

namespace AllocGen.CodeFixes.Rentals;

/// <summary>Returns a rented array in a <see langword="finally"/> block, in place of the returns that only some paths have.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class ReturnInFinallyCodeFix : SpeculativeCodeFix
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ImmutableArray.Create(ArrayPoolRules.Leak.Id);

    private protected override IEnumerable<CandidateEdit> Propose(FixContext context)
    {
        if (Rental.Of(context, context.Node) is not { } rental
            || !context.Model.IsStable(rental.Pool)
            || !context.CanEnd(context.Diagnostic, rental.Variable)
            || ReturnsOf(context, rental) is not { } returns)
        {
            yield break;
        }

        string call = $"{rental.Pool}.Return({rental.Name}{(NeedsClearing(context, rental, returns) ? ", clearArray: true" : "")});";
        string[] cleanup = ["finally", "{", rental.MayBeNull ? $"if ({rental.Name} != null) {call}" : call, "}"];
        List<StatementSyntax> removed = returns.ConvertAll(each => each.AsStatement()!.WithNullGuard());
        List<TextChange> removals = removed.ConvertAll(context.Text.Remove);
        foreach (List<StatementSyntax> body in Bodies(rental.Declaration.Following(), removed))
        {
            // A line that goes needs no indentation. The 'try' itself may stand right before one.
            IEnumerable<TextChange> enclosure = Guard(context, body, cleanup).Where(change =>
                !string.IsNullOrWhiteSpace(change.NewText) || !removals.Exists(removal => removal.Span.Contains(change.Span.Start)));
            yield return new("Return it in a 'finally' block", enclosure.Concat(removals));
        }
    }

    private static IEnumerable<TextChange> Guard(FixContext context, List<StatementSyntax> body, string[] cleanup) =>
        body.Count == 1 && body[0] is TryStatementSyntax { Finally: null } existing
            ? [context.Text.InsertLinesAfter(existing, cleanup)]
            : context.Text.Enclose(body, "try", cleanup);

    /// <summary>The returns that the method has now, or null if the array also leaves in another way.</summary>
    private static List<InvocationExpressionSyntax>? ReturnsOf(FixContext context, Rental rental)
    {
        List<InvocationExpressionSyntax> returns =
            [.. context.Mentions(rental.Variable).Select(context.Model.EndingCall).OfType<InvocationExpressionSyntax>()];
        FixHints hints = context.Hints;
        bool isHandedOver = hints.HandOvers.Concat(hints.TakenIfTrue).Concat(hints.TakenIfFalse)
            .Any(span => !returns.Exists(call => call.Span.Contains(span)));
        return isHandedOver || returns.Exists(call => call.AsStatement() is null) ? null : returns;
    }

    // An array that was never returned was always new. The code may count on its zeros, or may have left a secret in it.
    private static bool NeedsClearing(FixContext context, Rental rental, List<InvocationExpressionSyntax> returns) =>
        returns.Count == 0
        || returns.Exists(call => Rental.MayClear(context.Model, call))
        || context.Mentions(rental.Variable).Exists(mention => mention.AncestorsInFunction().OfType<InvocationExpressionSyntax>()
            .Any(call => call.MethodName() is "Clear" or "ZeroMemory"));

    /// <summary>The statements to put in the <see langword="try"/> block: up to the last return if there is one, or else all.</summary>
    private static IEnumerable<List<StatementSyntax>> Bodies(List<StatementSyntax> following, List<StatementSyntax> removed)
    {
        // A 'using' declaration would end sooner in a shorter block.
        List<StatementSyntax> beforeReturn = following.GetRange(0, Math.Max(0, following.FindLastIndex(removed.Contains)));
        if (beforeReturn.Count > 0 && !beforeReturn.Exists(Statements.IsUsingDeclaration))
        {
            yield return beforeReturn;
        }

        int count = following.FindLastIndex(each => each is not LocalFunctionStatementSyntax && !removed.Contains(each)) + 1;
        if (count > 0) yield return following.GetRange(0, count);
    }
}
