namespace AllocGen.Tests.Samples;

public sealed class LinuxFactAttribute : FactAttribute
{
    public LinuxFactAttribute() => Skip = OperatingSystem.IsLinux() ? null : "Only Linux shows which file is behind the standard input.";
}
