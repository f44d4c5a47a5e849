using AllocGen.CodeFixes.Editing;

namespace AllocGen.CodeFixes.Safety;

/// <summary>Decides whether a fix may add an ending for a value. Wrongly ending one is worse than the leak that it was to mend.</summary>
internal static class Ending
{
    /// <summary>Whether the reported value is certainly this method's, and nothing uses it after its variable's last use.</summary>
    public static bool CanEnd(this FixContext context, Diagnostic leak, ISymbol? variable)
    {
        FixHints hints = FixHints.Of(leak);
        if (hints.IsTrackLost || IsAlsoReadInPlace(context, context.NodeAt(leak.Location.SourceSpan))) return false;

        // Every normal path already ends the value, or hands it over. Only the first of those shows that it is owned.
        bool isOnlyOnException = leak.Id == OwnershipRules.LeakIfThrown.Id;
        if (hints.IsAssumedOwned && !(isOnlyOnException && hints.HandOvers.IsEmpty)) return false;
        if (variable is null) return hints.AssumedLent.IsEmpty;

        SyntaxNode declaration = variable.Declaration() ?? context.Member;
        return !context.Mentions(variable).Exists(mention => mention.IsCapturedFrom(declaration))
            && !context.Model.IsLentToRunningTask(context.Member, variable)
            && (isOnlyOnException || IsShownLent(context, variable, hints));
    }

    /// <summary>The leaks of what the expression can give a variable, or null if it can give something that must not be ended.</summary>
    public static List<Diagnostic>? LeaksOf(this FixContext context, ExpressionSyntax value, ISymbol variable)
    {
        var leaks = new List<Diagnostic>();
        foreach (ExpressionSyntax alternative in value.Alternatives().Where(alternative => !alternative.IsNullOrDefault()))
        {
            Diagnostic? leak = context.MemberDiagnostics.Find(found =>
                found.Id == context.Diagnostic.Id && IsSameValue(context.NodeAt(found.Location.SourceSpan), alternative));
            if (leak is null || !context.CanEnd(leak, variable)) return null;
            leaks.Add(leak);
        }

        return leaks;
    }

    /// <summary>The call, or <c>new</c>, that an argument or receiver goes to.</summary>
    public static SyntaxNode? CallAround(this SyntaxNode argument) =>
        argument.Ancestors().FirstOrDefault(node => node is InvocationExpressionSyntax or BaseObjectCreationExpressionSyntax);

    private static bool IsSameValue(SyntaxNode origin, ExpressionSyntax value) =>
        origin == value || (value is AwaitExpressionSyntax awaited && awaited.Expression.SpanStart == origin.SpanStart);

    private static bool IsShownLent(FixContext context, ISymbol variable, FixHints hints)
    {
        List<TextSpan> given = [.. hints.HandOvers, .. hints.TakenIfTrue, .. hints.TakenIfFalse];
        return !context.Model.MayBeKept(context.Member, variable, given) && hints.AssumedLent.All(argument =>
            context.NodeAt(argument).CallAround() is { } call && context.Model.IsEndedAfter(call, variable, given));
    }

    // After 'sink.Take(queue.Peek())', what 'queue.Dequeue()' gives has an owner already.
    private static bool IsAlsoReadInPlace(FixContext context, SyntaxNode origin)
    {
        if ((origin is DeclarationExpressionSyntax ? origin.CallAround() : origin) is not InvocationExpressionSyntax call
            || call.Expression is not MemberAccessExpressionSyntax access
            || context.Model.SymbolOf(call)?.IsInDotNet() != true
            || context.Model.SymbolOf(access.Expression) is not { } collection)
        {
            return false;
        }

        return context.Mentions(collection).Exists(mention => mention.Qualified().Parent switch
        {
            ElementAccessExpressionSyntax element => !element.IsWritten(),
            CommonForEachStatementSyntax => true,
            MemberAccessExpressionSyntax { Name.Identifier.ValueText: var name } =>
                name is "Peek" or "TryPeek" or "TryGetValue" or "First" or "Last" or "Values" or "ToArray",
            _ => false,
        });
    }
}
