using AllocGen.CodeFixes.Editing;
using AllocGen.CodeFixes.Safety;

namespace AllocGen.CodeFixes.Rentals;

/// <summary>Sets a field to null wherever its array is returned, and skips each return when it is null.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp)]
public sealed class ClearFieldCodeFix : SpeculativeCodeFix
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ImmutableArray.Create(ArrayPoolRules.DoubleReturn.Id);

    private protected override IEnumerable<CandidateEdit> Propose(FixContext context)
    {
        if (FieldOf(context) is not { } field || field.Declaration()!.Parent?.Parent is not FieldDeclarationSyntax declaration)
        {
            yield break;
        }

        List<IdentifierNameSyntax> mentions = context.Model.Mentions(context.Model.SyntaxTree.GetRoot(), field);
        List<Site> sites = [.. mentions.Select(mention => Site.At(context.Model, mention, mentions)).OfType<Site>()];
        List<Site> changed = sites.FindAll(site => !site.IsCleared || (!site.IsGuarded && IsDisposal(site.Call)));
        if (changed.Count == 0 || MayMeetNull(context.Model, mentions, changed)) yield break;

        // A method that also rents meant to put its new array in the field.
        IEnumerable<SyntaxNode> around = changed.SelectMany(site => site.Call.EnclosingMember().DescendantNodes());
        if (around.OfType<InvocationExpressionSyntax>().Any(call => context.Model.IsArrayPoolCall(call, "Rent"))) yield break;

        List<TextChange> changes = [.. changed.Select(site => Rewrite(context, site, field))];
        if (declaration.Modifiers.FirstOrDefault(modifier => modifier.IsKind(SyntaxKind.ReadOnlyKeyword)) is { RawKind: not 0 } keyword)
        {
            changes.Add(new(TextSpan.FromBounds(keyword.SpanStart, keyword.FullSpan.End), ""));
        }

        yield return new("Clear the field when its array is returned", changes) { Affects = field };
    }

    // Every use of the field must be in sight.
    private static IFieldSymbol? FieldOf(FixContext context) => context.Node.DescendantNodes().OfType<IdentifierNameSyntax>()
        .Where(name => context.Model.EndingCall(name) == context.Node)
        .Select(context.Model.SymbolOf)
        .OfType<IFieldSymbol>()
        .FirstOrDefault(field => field.DeclaredAccessibility == Accessibility.Private
            && field.ContainingType.DeclaringSyntaxReferences.All(part => part.SyntaxTree == context.Model.SyntaxTree));

    // Code that goes on using a returned array is wrong, but may work by luck. It would throw on null.
    private static bool MayMeetNull(SemanticModel model, List<IdentifierNameSyntax> mentions, List<Site> changed)
    {
        List<IdentifierNameSyntax> reads = mentions.FindAll(mention =>
            !mention.Qualified().IsWritten() && !IsNullTest(mention) && !changed.Exists(site => site.Call.Contains(mention)));
        List<Site> cleared = changed.FindAll(site => !site.IsCleared);
        if (cleared.Exists(site => reads.Exists(read => model.MayRunAfter(read, site.Call, site.Call.EnclosingMember())))) return true;

        // After Dispose only a property such as Capacity is still good. After a method such as Reset, any member may be called.
        bool isFinal = cleared.TrueForAll(site => IsDisposal(site.Call));
        return reads.Exists(read => (!isFinal || IsLengthInProperty(read)) && !IsAfterNullTest(read, mentions));
    }

    private static bool IsLengthInProperty(IdentifierNameSyntax read) => read.EnclosingMember() is PropertyDeclarationSyntax
        && read.Qualified().Wrapped().Parent is MemberAccessExpressionSyntax { Name.Identifier.ValueText: "Length" };

    private static bool IsDisposal(SyntaxNode code) => code.EnclosingMember()
        is DestructorDeclarationSyntax or MethodDeclarationSyntax { Identifier.ValueText: "Dispose" or "DisposeAsync" or "Close" };

    private static bool IsAfterNullTest(IdentifierNameSyntax read, List<IdentifierNameSyntax> mentions) => mentions.Exists(other =>
        other.SpanStart < read.SpanStart && other.EnclosingMember() == read.EnclosingMember()
        && (IsNullTest(other) || other.Qualified().IsWritten()));

    private static bool IsNullTest(IdentifierNameSyntax mention) => mention.Qualified().Parent switch
    {
        IsPatternExpressionSyntax or ConditionalAccessExpressionSyntax => true,
        BinaryExpressionSyntax test =>
            test.IsKind(SyntaxKind.CoalesceExpression) || test.Left.IsNullOrDefault() || test.Right.IsNullOrDefault(),
        _ => false,
    };

    private static TextChange Rewrite(FixContext context, Site site, IFieldSymbol field)
    {
        // With 'null!' the field's other uses need no change.
        bool mustSuppress = field.NullableAnnotation == NullableAnnotation.NotAnnotated;
        List<string> lines = [$"{site.Expression};"];
        if (!site.IsCleared) lines.Add($"{site.Field} = {(mustSuppress ? "null!" : "null")};");
        if (!site.IsGuarded) lines = [$"if ({site.Field} != null)", "{", .. lines, "}"];

        if (site.Expression.Parent is ArrowExpressionClauseSyntax body) return context.Text.ReplaceWithBlock(body, lines);

        var statement = (StatementSyntax)site.Expression.Parent!;
        return new(statement.Span, context.Text.Layout(statement, statement.Siblings() is null ? ["{", .. lines, "}"] : lines));
    }

    /// <summary>A statement or expression body that returns the field's array.</summary>
    /// <param name="Call">The call.</param>
    /// <param name="Expression">The call, with any <c>x?.</c> before it.</param>
    /// <param name="Field">How it names the field.</param>
    /// <param name="IsGuarded">Whether the member tests the field for null first.</param>
    /// <param name="IsCleared">Whether the field is always assigned afterwards.</param>
    private sealed record Site(
        InvocationExpressionSyntax Call, ExpressionSyntax Expression, ExpressionSyntax Field, bool IsGuarded, bool IsCleared)
    {
        public static Site? At(SemanticModel model, IdentifierNameSyntax mention, List<IdentifierNameSyntax> mentions)
        {
            if (model.EndingCall(mention) is not { } call) return null;

            ExpressionSyntax expression = call.Parent is ConditionalAccessExpressionSyntax access ? access : call;
            if (expression.Parent is not (ExpressionStatementSyntax or ArrowExpressionClauseSyntax)) return null;

            bool isGuarded = IsNullTest(mention) || mentions.Exists(other =>
                other.SpanStart < mention.SpanStart && other.EnclosingMember() == call.EnclosingMember() && IsNullTest(other));
            bool isCleared = mentions.Exists(other => other.Qualified().IsWritten()
                && other.FirstAncestorOrSelf<StatementSyntax>() is { } assignment
                && model.PostDominates(assignment, call));
            return new(call, expression, mention.Qualified(), isGuarded, isCleared);
        }
    }
}
