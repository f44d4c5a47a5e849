namespace AllocGen.CodeFixes.Syntax;

/// <summary>Finds where a variable or field is mentioned, assigned and ended.</summary>
internal static class Variables
{
    public static ISymbol? SymbolOf(this SemanticModel model, SyntaxNode node) =>
        model.GetDeclaredSymbol(node) ?? model.GetSymbolInfo(node).Symbol;

    public static List<IdentifierNameSyntax> Mentions(this SemanticModel model, SyntaxNode scope, ISymbol variable) =>
    [
        .. from name in scope.DescendantNodesAndSelf().OfType<IdentifierNameSyntax>()
           where name.Identifier.ValueText == variable.Name
           where SymbolEqualityComparer.Default.Equals(model.GetSymbolInfo(name).Symbol?.OriginalDefinition, variable.OriginalDefinition)
           select name,
    ];

    /// <summary>What a local that is never assigned again was initialized with, or null for any other variable.</summary>
    public static ExpressionSyntax? OnlyValueOf(this SemanticModel model, ISymbol? variable) =>
        variable is ILocalSymbol
        && variable.Declaration() is VariableDeclaratorSyntax { Initializer.Value: var value }
        && !model.Mentions(value.EnclosingMember(), variable).Exists(mention => mention.IsWritten())
            ? value.Unwrapped()
            : null;

    /// <summary>The call that ends what this mention holds: <c>x.Release()</c>, <c>pool.Return(x)</c> and their like.</summary>
    public static InvocationExpressionSyntax? EndingCall(this SemanticModel model, IdentifierNameSyntax mention)
    {
        ExpressionSyntax value = mention.Qualified().Wrapped();
        SyntaxNode? call = value.Parent switch
        {
            MemberAccessExpressionSyntax { Name.Identifier.ValueText: "Value" } nullable => nullable.Parent?.Parent,
            MemberAccessExpressionSyntax access => access.Parent,
            ConditionalAccessExpressionSyntax access => access.WhenNotNull,
            ArgumentSyntax argument => argument.Parent?.Parent,
            _ => null,
        };
        if (call is not InvocationExpressionSyntax invocation) return null;

        bool isEnding = value.Parent is ArgumentSyntax
            ? model.IsArrayPoolCall(invocation, "Return")
            : invocation.MethodName() is "Release" or "Dispose" or "Unmap" && invocation.ArgumentList.Arguments.Count == 0;
        return isEnding ? invocation : null;
    }

    /// <summary>Whether the call is to this method of <c>ArrayPool&lt;T&gt;</c>, or to an override of it.</summary>
    public static bool IsArrayPoolCall(this SemanticModel model, InvocationExpressionSyntax call, string name)
    {
        if (call.MethodName() != name) return false;

        var method = model.GetSymbolInfo(call).Symbol?.FirstDeclared() as IMethodSymbol;
        INamedTypeSymbol? arrayPool = model.Compilation.GetTypeByMetadataName("System.Buffers.ArrayPool`1");
        return method is not null && SymbolEqualityComparer.Default.Equals(method.ContainingType.OriginalDefinition, arrayPool);
    }

    /// <summary>Whether the expression has the same value, and no side effect, wherever in the member it is evaluated later.</summary>
    public static bool IsStable(this SemanticModel model, ExpressionSyntax expression)
    {
        if (model.GetConstantValue(expression).HasValue) return true;

        return expression.Unwrapped() switch
        {
            ThisExpressionSyntax => true,
            CheckedExpressionSyntax inner => model.IsStable(inner.Expression),
            BinaryExpressionSyntax binary => model.IsStable(binary.Left) && model.IsStable(binary.Right),
            MemberAccessExpressionSyntax access => IsFixedMember(model.GetSymbolInfo(access).Symbol) && model.IsStable(access.Expression),
            SimpleNameSyntax name => model.GetSymbolInfo(name).Symbol switch
            {
                ILocalSymbol { RefKind: RefKind.None } local => !IsWrittenLater(model, name, local),
                IParameterSymbol { RefKind: RefKind.None } parameter => !IsWrittenLater(model, name, parameter),
                var symbol => IsFixedMember(symbol),
            },
            _ => false,
        };
    }

    private static bool IsFixedMember(ISymbol? symbol) => symbol switch
    {
        INamespaceOrTypeSymbol or IFieldSymbol { IsReadOnly: true } => true,
        IPropertySymbol { Name: "Shared", IsStatic: true, ContainingType.Name: "ArrayPool" } => true,
        IPropertySymbol { Name: "Length", ContainingType: var type } =>
            type.SpecialType is SpecialType.System_Array or SpecialType.System_String || (type.IsReadOnly && type.IsInDotNet()),

        // An auto-property with no setter.
        IPropertySymbol property => property.ContainingType.GetMembers().OfType<IFieldSymbol>()
            .Any(field => field.IsReadOnly && SymbolEqualityComparer.Default.Equals(field.AssociatedSymbol, property)),
        _ => false,
    };

    private static bool IsWrittenLater(SemanticModel model, SimpleNameSyntax name, ISymbol variable)
    {
        // A parameter of a primary constructor can be written in any member.
        SyntaxNode? declaration = variable.Declaration();
        SyntaxNode scope = declaration?.SyntaxTree == name.SyntaxTree ? declaration.EnclosingMember() : name.EnclosingMember();
        return model.Mentions(scope, variable).Exists(mention => mention.IsWritten()
            && (mention.SpanStart > name.SpanStart || !name.EnclosingMember().Contains(mention) || mention.IsCapturedFrom(name)));
    }

    /// <summary>Whether the mention is in a lambda or local function apart from the other code, and so may run at any time.</summary>
    public static bool IsCapturedFrom(this SyntaxNode mention, SyntaxNode other) =>
        mention.Ancestors().Any(node => node.IsNestedFunction() && !node.Contains(other));

    public static bool IsInDotNet(this ISymbol symbol) => (symbol as ITypeSymbol ?? symbol.ContainingType).IsFramework();

    public static bool IsInAllocGen(this ISymbol symbol) => symbol.ContainingAssembly?.Name == "AllocGen";

    /// <summary>Whether the method is the runtime's, or a generated one that stands in for it.</summary>
    public static bool IsAllocGenApi(this IMethodSymbol method)
    {
        for (INamedTypeSymbol? type = method.ContainingType; type is not null; type = type.BaseType)
        {
            if (type.IsInAllocGen() && !type.GetMembers(method.Name).IsEmpty && !method.IsOverride) return true;
        }

        return method.IsInAllocGen();
    }
}
