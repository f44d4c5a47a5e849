using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using System.Text;
using Microsoft.Extensions.DependencyInjection;
using WebServer;

namespace AllocGen.Tests.Samples;

public class WebServerTests
{
    private const int BodyBytes = (6 << 20) + 1;

    [Fact]
    public async Task Large_bodies_arrive_intact_among_clients_that_abort_and_nothing_is_outstanding_at_shutdown()
    {
        await using var app = Server.Build(["--urls", "http://127.0.0.1:0", "--Logging:LogLevel:Default", "None"]);
        var buffers = app.Services.GetRequiredService<ServerBuffers>();
        await app.StartAsync();
        var address = new Uri(app.Urls.Single());
        using var client = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = address };

        await Task.WhenAll(Enumerable.Range(0, 4).SelectMany(number => new[]
        {
            UploadAsync(client, number),
            DownloadAsync(client, BodyBytes + number),
            AbortAsync(address, $"GET /download/{1 << 30} HTTP/1.1\r\nHost: test\r\n\r\n", bodyBytes: 0, reset: number % 2 == 0),
            AbortAsync(address, $"POST /upload HTTP/1.1\r\nHost: test\r\nExpect: 100-continue\r\nContent-Length: {BodyBytes}\r\n\r\n", BodyBytes / 2, reset: number % 2 == 0),
        }));
        Assert.Equal(HttpStatusCode.BadRequest, (await client.GetAsync("/download/-1")).StatusCode);
        await app.StopAsync();

        Assert.InRange(buffers.RetainedBytes, 1, 64 << 20); // Kestrel did draw from the manager.
        Assert.Equal((0, 0), (buffers.OutstandingCount, buffers.OutstandingBytes));
    }

    private static async Task UploadAsync(HttpClient client, int seed)
    {
        var body = new byte[BodyBytes];
        new Random(seed).NextBytes(body);
        using var response = await client.PostAsync("/upload", new ByteArrayContent(body));
        Assert.Equal(Convert.ToHexStringLower(SHA256.HashData(body)), await response.Content.ReadAsStringAsync());
    }

    private static async Task DownloadAsync(HttpClient client, int length)
    {
        var body = await client.GetByteArrayAsync($"/download/{length}");
        Assert.True(body.SequenceEqual(Enumerable.Range(0, length).Select(index => (byte)(index % 251))));
    }

    // The first byte of the answer shows that the handler is running, and so holds buffers, when the client goes.
    private static async Task AbortAsync(Uri address, string head, int bodyBytes, bool reset)
    {
        using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp) { LingerState = new LingerOption(reset, 0) };
        await socket.ConnectAsync(IPAddress.Loopback, address.Port);
        await socket.SendAsync(Encoding.ASCII.GetBytes(head));
        Assert.Equal(1, await socket.ReceiveAsync(new byte[1]));
        await socket.SendAsync(new byte[bodyBytes]);
    }
}
