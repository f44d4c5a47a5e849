namespace AllocGen.CodeFixes.Safety;

/// <summary>Which code can run, or must run, after which. Where in doubt it can, and need not.</summary>
internal static class ExecutionOrder
{
    /// <summary>Whether <paramref name="later"/> can run after <paramref name="earlier"/>, while the variable is in scope.</summary>
    public static bool MayRunAfter(this SemanticModel model, SyntaxNode later, SyntaxNode earlier, SyntaxNode declaration) =>
        model.Successors(earlier, declaration).Any(successor => successor.Contains(later));

    /// <summary>The code that can run after this, while the variable with this declaration is in scope.</summary>
    public static IEnumerable<SyntaxNode> Successors(this SemanticModel model, SyntaxNode start, SyntaxNode declaration)
    {
        if (HasGoto(start)) return [start.EnclosingMember()];

        var successors = new List<SyntaxNode>();
        var jumps = new List<SyntaxNode>();
        bool isReachable = true;
        foreach (SyntaxNode node in start.AncestorsInFunction())
        {
            if (node != start && node.Contains(declaration)) break;

            if (node.IsLoop() && (isReachable || jumps.Exists(jump => jump is ContinueStatementSyntax && TargetOf(jump) == node)))
            {
                successors.Add(node);
            }

            isReachable |= jumps.Exists(jump => TargetOf(jump) == node) || node is TryStatementSyntax { Catches.Count: > 0 };
            isReachable &= node is not (ReturnStatementSyntax or ThrowStatementSyntax);
            foreach (SyntaxNode next in NextInParent(node))
            {
                if (isReachable || next is CatchClauseSyntax or FinallyClauseSyntax) successors.Add(next);
                if (isReachable && next is StatementSyntax statement && statement.Siblings() is not null)
                {
                    ControlFlowAnalysis flow = model.AnalyzeControlFlow(statement)!;
                    jumps.AddRange(flow.ExitPoints);
                    isReachable = flow.EndPointIsReachable;
                }
                else if (isReachable)
                {
                    jumps.AddRange(next.DescendantNodesAndSelf().Where(jump => jump is BreakStatementSyntax or ContinueStatementSyntax));
                }
            }
        }

        return successors;
    }

    /// <summary>The statements that run after this code if no later branch jumps away, in order.</summary>
    public static IEnumerable<StatementSyntax> FallThrough(this SemanticModel model, SyntaxNode start)
    {
        foreach (StatementSyntax statement in start.AncestorsInFunction().OfType<StatementSyntax>())
        {
            if (statement is ReturnStatementSyntax or ThrowStatementSyntax) yield break;

            IEnumerable<StatementSyntax> cleanup = statement is TryStatementSyntax { Finally: { } clause } && !clause.Contains(start)
                ? clause.Block.Statements
                : [];
            foreach (StatementSyntax next in cleanup.Concat(statement.Following()))
            {
                yield return next;
                if (!model.AnalyzeControlFlow(next)!.EndPointIsReachable) yield break;
            }
        }
    }

    /// <summary>Whether every path to <paramref name="later"/> has run this statement.</summary>
    public static bool Dominates(this StatementSyntax statement, SyntaxNode later) =>
        !HasGoto(statement) && statement.Following().Intersect(later.AncestorsInFunction()).Any();

    /// <summary>Whether every path from <paramref name="earlier"/> that throws nothing goes on to this statement.</summary>
    public static bool PostDominates(this SemanticModel model, StatementSyntax statement, SyntaxNode earlier)
    {
        if (statement.Parent?.Parent is FinallyClauseSyntax { Parent: { } guarded } clause
            && !clause.Contains(earlier)
            && earlier.AncestorsInFunction().Contains(guarded))
        {
            return true;
        }

        foreach (StatementSyntax next in model.FallThrough(earlier))
        {
            if (next == statement) return !earlier.AncestorsInFunction().Any(node => node.IsLoop() && !node.Contains(statement));
            if (next.DescendantNodesAndSelf().Any(node => node is ThrowStatementSyntax)) return false;
            if (!model.AnalyzeControlFlow(next)!.ExitPoints.IsEmpty) return false;
        }

        return false;
    }

    private static bool HasGoto(SyntaxNode code) => code.EnclosingMember().DescendantNodes().Any(node => node is GotoStatementSyntax);

    private static SyntaxNode? TargetOf(SyntaxNode jump) => jump switch
    {
        BreakStatementSyntax => jump.Ancestors().FirstOrDefault(node => node.IsLoop() || node is SwitchStatementSyntax),
        ContinueStatementSyntax => jump.Ancestors().FirstOrDefault(node => node.IsLoop()),
        _ => null,
    };

    // The later parts of the same parent, less those that are alternatives to this one.
    private static IEnumerable<SyntaxNode> NextInParent(SyntaxNode node)
    {
        if (node is StatementSyntax statement && statement.Siblings() is not null) return statement.Following();

        IEnumerable<SyntaxNode> later = node.Parent?.ChildNodes().SkipWhile(child => child != node).Skip(1) ?? [];
        return node switch
        {
            CatchClauseSyntax => later.OfType<FinallyClauseSyntax>(),
            SwitchSectionSyntax or SwitchExpressionArmSyntax => [],
            StatementSyntax { Parent: IfStatementSyntax } => [],
            { Parent: ConditionalExpressionSyntax choice } when choice.WhenTrue == node => [],
            _ => later,
        };
    }
}
