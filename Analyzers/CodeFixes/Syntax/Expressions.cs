namespace AllocGen.CodeFixes.Syntax;

/// <summary>What an expression is, apart from how it is spelt.</summary>
internal static class Expressions
{
    /// <summary>The expression inside any parentheses, casts and <c>!</c>.</summary>
    public static ExpressionSyntax Unwrapped(this ExpressionSyntax expression) => expression switch
    {
        ParenthesizedExpressionSyntax inner => inner.Expression.Unwrapped(),
        CastExpressionSyntax cast => cast.Expression.Unwrapped(),
        PostfixUnaryExpressionSyntax suppression when suppression.IsKind(SyntaxKind.SuppressNullableWarningExpression) =>
            suppression.Operand.Unwrapped(),
        _ => expression,
    };

    /// <summary>The expression with the parentheses, casts and <c>!</c> around it.</summary>
    public static ExpressionSyntax Wrapped(this ExpressionSyntax expression) =>
        expression.Parent is ExpressionSyntax parent && parent.Unwrapped() == expression.Unwrapped() ? parent.Wrapped() : expression;

    /// <summary>The values that an expression such as <c>a ? b : c</c> can have.</summary>
    public static IEnumerable<ExpressionSyntax> Alternatives(this ExpressionSyntax expression) => expression.Unwrapped() switch
    {
        ConditionalExpressionSyntax choice => choice.WhenTrue.Alternatives().Concat(choice.WhenFalse.Alternatives()),
        SwitchExpressionSyntax choice => choice.Arms.SelectMany(arm => arm.Expression.Alternatives()),
        BinaryExpressionSyntax fallback when fallback.IsKind(SyntaxKind.CoalesceExpression) =>
            fallback.Left.Alternatives().Concat(fallback.Right.Alternatives()),
        ThrowExpressionSyntax => [],
        var value => [value],
    };

    public static bool IsNullOrDefault(this ExpressionSyntax expression) => expression.Unwrapped().Kind()
        is SyntaxKind.NullLiteralExpression or SyntaxKind.DefaultLiteralExpression or SyntaxKind.DefaultExpression;

    /// <summary>The <c>x</c> of <c>x != null</c> or another spelling of it, or null for any other condition.</summary>
    public static ExpressionSyntax? TestedForNotNull(this ExpressionSyntax condition) => condition.Unwrapped() switch
    {
        BinaryExpressionSyntax test when test.IsKind(SyntaxKind.NotEqualsExpression) =>
            test.Right.IsNullOrDefault() ? test.Left : test.Left.IsNullOrDefault() ? test.Right : null,
        IsPatternExpressionSyntax { Pattern: UnaryPatternSyntax { Pattern: ConstantPatternSyntax constant } } test
            when constant.Expression.IsNullOrDefault() => test.Expression,
        _ => null,
    };

    /// <summary>The name of the method that a call names, as it is written.</summary>
    public static string? MethodName(this InvocationExpressionSyntax call) => call.Expression switch
    {
        MemberAccessExpressionSyntax access => access.Name.Identifier.ValueText,
        MemberBindingExpressionSyntax binding => binding.Name.Identifier.ValueText,
        SimpleNameSyntax name => name.Identifier.ValueText,
        _ => null,
    };

    /// <summary>The name with its <c>this.</c> or other qualifier, if it has one.</summary>
    public static ExpressionSyntax Qualified(this IdentifierNameSyntax name) =>
        name.Parent is MemberAccessExpressionSyntax access && access.Name == name ? access : name;

    /// <summary>Whether this mention may give its variable another value.</summary>
    public static bool IsWritten(this ExpressionSyntax mention) => mention.Wrapped().Parent switch
    {
        AssignmentExpressionSyntax assignment => assignment.Left == mention.Wrapped(),
        ArgumentSyntax { Parent: TupleExpressionSyntax tuple } => tuple.IsWritten(),
        ArgumentSyntax argument => argument.RefKindKeyword.Kind() is SyntaxKind.RefKeyword or SyntaxKind.OutKeyword,
        var parent => parent?.Kind() is SyntaxKind.RefExpression or SyntaxKind.AddressOfExpression
            or SyntaxKind.PreIncrementExpression or SyntaxKind.PreDecrementExpression
            or SyntaxKind.PostIncrementExpression or SyntaxKind.PostDecrementExpression,
    };
}
