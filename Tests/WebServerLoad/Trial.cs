using System.Diagnostics;
using WebServer;

namespace WebServerLoad;

/// <summary>One server and its clients, in one process, over loopback.</summary>
internal static class Trial
{
    private const int BodyMiB = 8;
    private const int Clients = 32;

    public static string[] Figures =>
        ["Download, MiB/s", "Upload, MiB/s", "Small responses a second", "GC bytes per MiB moved", "Heap retained after the load, MiB"];

    public static async Task<double[]> RunAsync(string pool)
    {
        await using var app = Server.Build(["--urls", "http://127.0.0.1:0", "--pool", pool, "--Logging:LogLevel:Default", "None"]);
        await app.StartAsync();
        var body = new byte[BodyMiB << 20];
        var heap = GC.GetTotalMemory(forceFullCollection: true);

        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new Uri(app.Urls.Single()) };
        Task Download() => SendAsync(client, new(HttpMethod.Get, $"/download/{body.Length}"));
        Task Upload() => SendAsync(client, new(HttpMethod.Post, "/upload") { Content = new ByteArrayContent(body) });
        Task Small() => SendAsync(client, new(HttpMethod.Get, "/download/100"));

        // A first pass, so that the JIT has optimized all three.
        await RateAsync(8, Download);
        await RateAsync(4, Upload);
        await RateAsync(3000, Small);

        var garbage = GC.GetTotalAllocatedBytes(precise: true);
        var download = await RateAsync(8, Download) * BodyMiB;
        var upload = await RateAsync(8, Upload) * BodyMiB;
        garbage = (GC.GetTotalAllocatedBytes(precise: true) - garbage) / (2 * 8 * Clients * BodyMiB);
        var small = await RateAsync(3000, Small);

        heap = GC.GetTotalMemory(forceFullCollection: true) - heap;
        GC.KeepAlive(body);
        await app.StopAsync();
        return [download, upload, small, garbage, heap / (double)(1 << 20)];
    }

    private static async Task<double> RateAsync(int requestsEach, Func<Task> request)
    {
        var clock = Stopwatch.StartNew();
        await Task.WhenAll(Enumerable.Range(0, Clients).Select(async _ =>
        {
            for (var count = 0; count < requestsEach; count++)
                await request();
        }));
        return Clients * requestsEach / clock.Elapsed.TotalSeconds;
    }

    private static async Task SendAsync(HttpClient client, HttpRequestMessage request)
    {
        using var response = await client.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
        await response.EnsureSuccessStatusCode().Content.CopyToAsync(Stream.Null);
    }
}
