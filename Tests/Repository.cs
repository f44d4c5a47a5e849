namespace AllocGen.Tests;

/// <summary>The checkout that the tests were built from.</summary>
internal static class Repository
{
    public static string Root { get; } = Find(new DirectoryInfo(AppContext.BaseDirectory));

    private static string Find(DirectoryInfo? folder) =>
        folder is null ? throw new InvalidOperationException("These tests must run from inside the AllocGen checkout.")
        : File.Exists(Path.Combine(folder.FullName, "AllocGen.sln")) ? folder.FullName
        : Find(folder.Parent);
}
