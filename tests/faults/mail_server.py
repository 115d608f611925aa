"""A mail server that can hang: it takes connections, and says nothing."""

import socketserver
import threading


class _Conversation(socketserver.StreamRequestHandler):
    def handle(self):
        if self.server.hangs:
            self.server.has_hung.set()
            self.rfile.read()
            return
        self.wfile.write(b"220 Ready\r\n")
        for line in self.rfile:
            if line.upper().startswith(b"DATA"):
                self.wfile.write(b"354 Go on\r\n")
                self.server.mails.append(b"".join(iter(self.rfile.readline, b".\r\n")).decode())
            self.wfile.write(b"221 Bye\r\n" if line.upper().startswith(b"QUIT") else b"250 OK\r\n")


class MailServer(socketserver.ThreadingTCPServer):
    daemon_threads = True

    def __init__(self, stack):
        super().__init__(("127.0.0.1", 0), _Conversation)
        self.hangs, self.has_hung, self.mails = True, threading.Event(), []
        self.url = f"smtp://127.0.0.1:{self.server_address[1]}"
        threading.Thread(target=self.serve_forever, daemon=True).start()
        stack.callback(self.server_close)
        stack.callback(self.shutdown)
