namespace AllocGen.Analyzers.Checkers;

/// <summary>Recognizes the code that a test expects to throw. A mistake there is the point of the test.</summary>
internal static class ExpectedFailures
{
    /// <summary>Whether the operation is a lambda for a method that returns what it throws, as <c>Assert.Throws</c> does.</summary>
    public static bool IsExpectedToThrow(IOperation operation, Compilation compilation)
    {
        if (operation is not IAnonymousFunctionOperation { Parent.Parent: IArgumentOperation { Parent: IInvocationOperation call } })
        {
            return false;
        }

        ITypeSymbol? result = call.Type.IsTask() ? call.Type.Delivered() : call.Type;
        return result.IsOrInherits(compilation.GetTypeByMetadataName("System.Exception"));
    }
}
