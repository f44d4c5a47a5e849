namespace AllocGen.Generator.Tests.Harness;

internal static class Faults
{
    /// <summary>Fails with every item in full, where <c>Assert.Empty</c> would cut them short.</summary>
    public static void AssertNone(IReadOnlyCollection<object> faults) => Assert.True(faults.Count == 0, string.Join('\n', faults));
}
