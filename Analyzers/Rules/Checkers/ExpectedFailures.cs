namespace AllocGen.Analyzers.Checkers;

/// <summary>Recognizes the code that a test expects to throw. A mistake there is the point of the test.</summary>
internal static class ExpectedFailures
{
    /// <summary>Whether the operation is a lambda for a method that returns what it throws, as <c>Assert.Throws</c> does.</summary>
    public static bool IsExpectedToThrow(IOperation operation) =>
        operation is IAnonymousFunctionOperation { Parent.Parent: IArgumentOperation { Parent: IInvocationOperation call } }
        && IsException(call.Type.IsTask() ? call.Type.Delivered() : call.Type);

    private static bool IsException(ITypeSymbol? type)
    {
        while (type is not null && !(type.Name == nameof(Exception) && type.IsFramework())) type = type.BaseType;
        return type is not null;
    }
}
