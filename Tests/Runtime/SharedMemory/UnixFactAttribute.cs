namespace AllocGen.Tests.SharedMemory;

public sealed class UnixFactAttribute : FactAttribute
{
    public UnixFactAttribute() => Skip = OperatingSystem.IsWindows() ? "Segments are files only on Unix." : null;
}
