namespace AllocGen.Package.Tests;

/// <summary>The GC's limit is set for a whole process, so this runs a program of its own.</summary>
[Collection(nameof(Sandbox))]
public sealed class HeapLimitTests(Sandbox sandbox)
{
    [Fact]
    public async Task The_limit_of_the_GC_refuses_system_memory_and_not_native_memory()
    {
        var project = ConsumerProject.WithPackage(sandbox, "heap-limit");
        project.Write("runtimeconfig.template.json", $$"""{ "configProperties": { "System.GC.HeapHardLimit": {{32 << 20}} } }""");
        project.Write("Program.cs", """
            using AllocGen;

            foreach (Allocator allocator in new[] { Allocator.SystemMemory, Allocator.NativeMemory })
            {
                try
                {
                    using var pool = new LargePool(allocator);
                    Console.WriteLine(pool.FreeCount);
                }
                catch (BufferException refusal)
                {
                    Console.WriteLine(refusal.Error);
                }
            }

            [SamplePool(Count = 64, Size = 1 << 20)]
            sealed partial class LargePool;
            """);

        (await project.BuildAsync()).AssertClean();
        Command run = await Command.RunAsync("dotnet", project.Folder, "bin/Release/net10.0/App.dll");
        Assert.Equal("Exhausted\n64\n", run.AssertClean().Output);
    }
}
