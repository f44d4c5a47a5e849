using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace AllocGen.Analyzers.Symbols;

/// <summary>Small questions about operations.</summary>
internal static class OperationExtensions
{
    public static IOperation Unconverted(this IOperation operation)
    {
        while (operation is IConversionOperation conversion && conversion.KeepsValue()) operation = conversion.Operand;
        return operation;
    }

    /// <summary>False for a conversion that runs a user's code.</summary>
    public static bool KeepsValue(this IConversionOperation conversion) =>
        conversion.OperatorMethod is not { ContainingType: { } type } method
        || type.IsFramework()
        || (IsReference(type) && IsReference(method.ReturnType));

    /// <summary>The variable, field or property that the operation names.</summary>
    public static ISymbol? Named(this IOperation? operation) => operation switch
    {
        ILocalReferenceOperation local => local.Local,
        IParameterReferenceOperation parameter => parameter.Parameter,
        IMemberReferenceOperation member => member.Member,
        _ => null,
    };

    /// <summary>The receiver of a member, which for an extension method is its first argument.</summary>
    public static IOperation? Receiver(this IOperation operation) => operation switch
    {
        IInvocationOperation { TargetMethod.IsExtensionMethod: true, Instance: null, Arguments.Length: > 0 } call =>
            call.Arguments[0].Value,
        IInvocationOperation call => call.Instance,
        IMemberReferenceOperation member => member.Instance,
        IArrayElementReferenceOperation element => element.ArrayReference,
        _ => null,
    };

    public static bool IsWritten(this IOperation operation)
    {
        while (operation.Parent is ITupleOperation or IDeclarationExpressionOperation) operation = operation.Parent;
        return operation.Parent switch
        {
            IAssignmentOperation assignment => assignment.Target == operation,
            IArgumentOperation argument => argument.Parameter?.RefKind is RefKind.Out or RefKind.Ref,
            { } parent => parent is IIncrementOrDecrementOperation,
            null => false,
        };
    }

    public static bool ReturnsByRef(this IOperation operation) => operation
        is IInvocationOperation { TargetMethod.RefKind: not RefKind.None }
        or IPropertyReferenceOperation { Property.RefKind: not RefKind.None };

    /// <summary>Whether this is one of the calls that the compiler makes for a <see langword="foreach"/>.</summary>
    public static bool IsPartOfForEach(this IOperation operation)
    {
        // Some stand at the type of the loop variable, which modifiers such as 'ref' and 'scoped' wrap in further types.
        SyntaxNode? parent = operation.Syntax.Parent;
        while (parent is TypeSyntax) parent = parent.Parent;
        return operation.IsImplicit && parent is CommonForEachStatementSyntax;
    }

    public static IOperation Root(this IOperation operation)
    {
        while (operation.Parent is { } parent) operation = parent;
        return operation;
    }

    /// <summary>The method that a call through an interface or base class reaches, where the receiver's type shows that.</summary>
    public static IMethodSymbol Dispatched(this IMethodSymbol method, ITypeSymbol? receiver)
    {
        if (method.ContainingType is not { TypeKind: TypeKind.Interface } contract) return method;
        if (receiver.WithoutNullable() is not INamedTypeSymbol { TypeKind: not TypeKind.Interface } type) return method;
        bool implements = type.AllInterfaces.Any(other => other.Is(contract));
        return implements && type.FindImplementationForInterfaceMember(method) is IMethodSymbol found ? found : method;
    }

    private static bool IsReference(ITypeSymbol type) =>
        type is INamedTypeSymbol named && TypeCategories.Of(named) == TypeCategory.Reference;
}
